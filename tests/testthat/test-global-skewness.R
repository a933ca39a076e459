# The deviate and the skewness of the observed statistic among all arrangements.
enumerated <- function(x, listw, similarity) {
  all <- cross_product_test(x, listw, similarity, exact = TRUE)$res
  deviations <- all - mean(all)
  list(z = deviations[length(all)] / sqrt(mean(deviations^2)), skewness = mean(deviations^3) / mean(deviations^2)^1.5)
}
pearson <- function(z, skewness) {
  shape <- 4 / skewness^2
  max(pnorm(-z), if (skewness > 0) 1 - pgamma(shape + z * sqrt(shape), shape))
}
expect_exact_tail <- function(test, exact, sign = 1) {
  expect_equal(test$parameter[["skewness"]], exact$skewness, tolerance = 1e-7)
  expect_equal(c(test$p.value), pearson(sign * exact$z, sign * exact$skewness), tolerance = 1e-6, ignore_attr = TRUE)
}

test_that("the three moments are those of all arrangements, under one-way weights with islands", {
  withr::local_seed(1)
  for (n in c(4, 5, 6, 7, 8, 8)) {
    w <- matrix(rexp(n^2) * (runif(n^2) < 0.6), n) * (1 - diag(n))
    w[cbind(1:n, c(2:n, 1))] <- 1
    if (n > 6) w[n, ] <- w[, n] <- 0
    listw <- quietly(mat2listw(w, style = "B", zero.policy = TRUE))
    x <- rlnorm(n)
    skewed <- function(test, x) quietly(test(x, listw, zero.policy = TRUE, tail = "skewed"))
    expect_exact_tail(skewed(moran.test, x), enumerated(x - mean(x), listw, "product"))
    expect_exact_tail(skewed(geary.test, x), enumerated(x, listw, "squared"), -1)
    expect_exact_tail(skewed(globalG.test, x), enumerated(x, listw, "product"))
    class <- seq_len(n) %in% c(1, 3, if (n > 5) 4)
    expect_exact_tail(skewed(joincount.test, class)[[2]], enumerated(class, listw, "product"))
  }
})

test_that("only the p-value changes, on grids and with gaps too", {
  cells <- matrix(replace(exp(noise(300)), 7, NA), 20)
  links <- nb2listw(cell2nb(20, 15), style = "B")
  for (test in c(moran.test, geary.test, globalG.test)) {
    skewed <- test(cells, grid_weights(cells, style = "B"), na.action = na.omit, tail = "skewed")
    expect_same_test(skewed, test(c(t(cells)), links, na.action = na.omit, tail = "skewed"))
    expect_same_test(skewed, test(c(t(cells)), links, na.action = na.omit), c("statistic", "estimate"))
  }
  expect_output(print(skewed), "allowing for skewness")
})

test_that("G keeps its digits far from zero on a torus", {
  torus <- nb2listw(cell2nb(10, 10, torus = TRUE), style = "B")
  x <- exp(noise(100))
  expect_equal(
    globalG.test(x + 1e4, torus, tail = "skewed")$parameter, moran.test(x, torus, tail = "skewed")$parameter,
    tolerance = 1e-6
  )
})

test_that("rare events keep their level in both far tails, where the normal approximation does not", {
  listw <- compact_weights(scatter(400), k = 6)
  genes <- withr::with_seed(2, matrix(rbinom(400 * 8000, 1, 0.02) * (1 + rnbinom(400 * 8000, 0.5, mu = 2)), 400))
  size <- function(...) mean(quietly(autocor_screen(genes, listw, ...))$p.value <= 0.001, na.rm = TRUE)
  expect_gt(size(tail = "normal"), 0.01)
  expect_lt(size(), 0.003)
  expect_lt(size(alternative = "less"), 0.003)
  expect_lt(size(statistic = "geary", alternative = "two.sided"), 0.003)
  expect_lt(size(covariates = exp(noise(400))), 0.003)
  expect_lt(size(statistic = "geary", covariates = scatter(400)), 0.003)
})

test_that("what cannot vary has no p-value", {
  everyone <- nb2listw(dnearneigh(scatter(20), 0, 2))
  expect_true(is.na(quietly(moran.test(noise(20), everyone, tail = "skewed"))$p.value))
  for (test in c(moran.test, geary.test, globalG.test)) {
    expect_true(is.na(quietly(test(rep(1, 100), nc_lw, tail = "skewed"))$p.value))
  }
  unused <- factor(nc$east > 300, c(FALSE, TRUE, "never"))
  expect_true(is.na(joincount.test(unused, nc_lw, tail = "skewed")[[3]]$p.value))
})
