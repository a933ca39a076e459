# The two-sided p-value of a site, from every ordered choice of its neighbours' values.
enumerated_p <- function(x, listw, site, term = function(own, other) other) {
  neighbours <- listw$neighbours[[site]]
  picks <- as.matrix(expand.grid(rep(list(seq_along(x)[-site]), length(neighbours))))
  for (pair in if (ncol(picks) > 1) utils::combn(ncol(picks), 2, simplify = FALSE)) {
    picks <- picks[picks[, pair[1]] != picks[, pair[2]], , drop = FALSE]
  }
  sums <- matrix(term(x[site], x[picks]), nrow(picks)) %*% listw$weights[[site]]
  gaps <- sums - sum(listw$weights[[site]] * term(x[site], x[neighbours]))
  min(1, 2 * min(mean(gaps >= -1e-10), mean(gaps <= 1e-10)))
}
squared <- function(own, other) (own - other)^2
uneven <- function(nb) withr::with_seed(1, nb2listw(nb, lapply(card(nb), runif, min = 0.3)))

# A ring, on which each site has `k` neighbours, under the given weights.
ring <- function(n, k, weights = rep(1, k)) {
  nb <- structure(lapply(seq_len(n), function(site) (site + seq_len(k) - 1L) %% as.integer(n) + 1L), class = "nb")
  nb2listw(nb, rep(list(weights), n), "B")
}

test_that("on small maps, p-values are those of exact enumeration", {
  nb <- cell2nb(3, 4)
  signed <- quietly(withr::with_seed(2, nb2listw(nb, lapply(card(nb), sample, x = c(-1, 2, 2, 0.5)), "B")))
  for (x in list(exp(noise(12)), c(0, 0, 0.1, 0, 0.3, 0.2, 0, 0.1, 0.1, 0, 0.7, 0))) {
    for (listw in list(nb2listw(nb), uneven(nb), signed)) {
      exact <- vapply(1:12, enumerated_p, 0, x = x, listw = listw)
      for (statistic in c("moran", "g", "g_star")) expect_equal(local_clusters(x, listw, statistic)$p.value, exact)
      exact <- vapply(1:12, enumerated_p, 0, x = x, listw = listw, term = squared)
      expect_equal(local_clusters(x, listw, "geary")$p.value, exact)
    }
  }
})

test_that("join counts have hypergeometric p-values, however small", {
  nb <- cell2nb(40, 40, "queen")
  wide <- nblag_cumul(nblag(nb, 3))
  case <- noise(1600) > 2 | (rep(1:40, 40) <= 7 & rep(1:40, each = 40) <= 7)
  for (neighbours in list(nb, wide)) {
    result <- local_clusters(case, nb2listw(neighbours, style = "B"), "joincount")
    exact <- phyper(result$statistic - 1, sum(case) - 1, sum(!case), card(neighbours), lower.tail = FALSE)
    expect_lt(max(abs(result$p.value / exact - 1)[case]), 1e-6)
  }
  expect_lt(min(result$p.value, na.rm = TRUE), 1e-50)
})

test_that("convolution agrees with all pairs of values, for counts, skewed values and outliers", {
  withr::local_seed(1)
  kinds <- list(rpois(400, 2) / 10, rnorm(400), rlnorm(400, 0, 2), -rlnorm(400, 0, 2), c(1e9, rnorm(399)))
  listw <- ring(400, 2)
  for (kind in seq_along(kinds)) {
    x <- kinds[[kind]]
    result <- local_clusters(x, listw, "g")
    sites <- c(1, order(result$p.value)[c(2, 5, 10, 40, 200)], which.max(x), which.min(x))
    exact <- vapply(sites, enumerated_p, 0, x = x, listw = listw)
    expect_lt(median(abs(result$p.value[sites] / exact - 1)), 0.02)
    expect_lt(max(abs(result$p.value[sites] / exact - 1)), if (kind == 1) 1e-9 else 0.25)
  }
})

test_that("tilted draws reach far tails, where convolution gives the answer", {
  withr::local_seed(1)
  # Weights that differ a little are drawn for, though their test is that of equal weights.
  equal <- ring(5000, 6)
  nearly <- ring(5000, 6, 1 + 1e-13 * 1:6)
  patch <- rep(c(1, 0, -1, 0), c(40, 2460, 40, 2460))
  for (x in list(rnorm(5000) + 2 * patch, rlnorm(5000) * 6^patch, rpois(5000, 0.1 + 2 * (patch > 0)))) {
    exact <- local_clusters(x, equal)$p.value
    ratios <- (local_clusters(x, nearly)$p.value / exact)[exact < 0.01 & exact > 1e-11]
    expect_lt(min(exact), 1e-5)
    expect_equal(median(ratios), 1, tolerance = 0.05)
    expect_gt(min(ratios), 0.6)
    expect_lt(quantile(ratios, 0.95), 1.4)
  }
})

test_that("drawn p-values agree with enumeration under unequal weights and for Geary's C", {
  withr::local_seed(1)
  x <- rlnorm(500)
  x[1:12] <- sort(x)[c(499, 497, 498, 490, 1:4, 250:253)]
  listw <- ring(500, 2, c(0.7, 0.3))
  sites <- c(1, 2, 4, 5, 6, 9, 10, 500)
  for (statistic in c("moran", "geary")) {
    term <- if (statistic == "geary") squared else function(own, other) other
    exact <- vapply(sites, enumerated_p, 0, x = x, listw = listw, term = term)
    expect_lt(max(abs(local_clusters(x, listw, statistic)$p.value[sites] / exact - 1)), 0.2)
  }
})

test_that("where tilting fails, sites draw on until they can be discovered", {
  withr::local_seed(1)
  xy <- scatter(60)
  nb <- dnearneigh(xy, 0, 2)
  everyone <- nb2listw(nb, lapply(nbdists(nb, xy), function(d) exp(-5 * d)))
  result <- local_clusters(xy[, 1] + rnorm(60, sd = 0.1), everyone, fdr = 0.005)
  expect_gt(sum(result$cluster != "Not significant"), 5)
  expect_equal(local_clusters(xy[, 1], nb2listw(nb))$p.value, rep(1, 60))
})

test_that("p-values keep their level on noise of every kind", {
  withr::local_seed(1)
  nb <- cell2nb(70, 70)
  kinds <- list(rlnorm(4900, 0, 1.5), rpois(4900, 0.1), rcauchy(4900))
  for (x in kinds) {
    for (result in Map(local_clusters, list(x), list(grid(70), uneven(nb), grid(70)), c("moran", "moran", "geary"))) {
      expect_lt(mean(result$p.value <= 0.05), 0.065)
      expect_lt(sum(result$p.value <= 0.001), 16)
      if (is.double(x)) expect_gt(mean(result$p.value <= 0.05), 0.035)
    }
  }
})
