values <- pmax(matrix(noise(100 * 11), 100) + outer(nc$nonwhite, 0:10 / 3) - 1.5, 0)
columns <- function(screen) unname(as.matrix(screen[2:5]))
one_by_one <- function(test) t(apply(values, 2, function(x) unname(with(test(x), c(estimate, p.value)))))

test_that("a screen gives the tests of its columns, dense or sparse", {
  needs("Matrix")
  listw <- nb2listw(quietly(dnearneigh(nc_xy, 0, 28)), style = "B", zero.policy = TRUE)
  for (x in list(values, as.data.frame(values), Matrix::Matrix(values, sparse = TRUE))) {
    for (tail in c("normal", "skewed")) {
      for (case in list(list("moran", moran.test), list("geary", geary.test))) {
        screen <- autocor_screen(x, listw, case[[1]], tail = tail)
        expect_equal(columns(screen), one_by_one(function(x) case[[2]](x, listw, tail = tail)))
        expect_equal(screen$z, apply(values, 2, function(x) case[[2]](x, listw)$statistic[[1]]))
      }
    }
    covariates <- data.frame(east = nc$east, side = factor(nc$north > 100))
    expect_equal(
      columns(autocor_screen(x, listw, covariates = covariates, tail = "normal")),
      one_by_one(function(x) lm.morantest(lm(x ~ ., covariates), listw))
    )
  }
})

test_that("many tests allow for skewness; a few do so only where it is extreme, and warn where it matters", {
  expect_equal(autocor_screen(values, nc_lw), autocor_screen(values, nc_lw, tail = "skewed"))
  rare <- replace(numeric(100), c(1, 2, 50), 1)
  few <- autocor_screen(cbind(nc$nonwhite, rare), nc_lw)
  wanted <- c(moran.test(nc$nonwhite, nc_lw)$p.value, moran.test(rare, nc_lw, tail = "skewed")$p.value)
  expect_equal(log(few$p.value), log(wanted))
  noises <- matrix(exp(noise(100 * 2000)), 100)
  p <- sapply(c("normal", "skewed"), function(tail) autocor_screen(noises, nc_lw, tail = tail)$p.value)
  borderline <- noises[, which(p[, 1] < 0.05 & p[, 2] > 0.05)[1]]
  expect_warning(autocor_screen(borderline, nc_lw), class = "spautocor_warning_skewed")
})

test_that("covariates give the same skewed p-values on dense and sparse columns", {
  needs("Matrix")
  expect_equal(
    autocor_screen(Matrix::Matrix(values, sparse = TRUE), nc_lw, covariates = nc_xy),
    autocor_screen(values, nc_lw, covariates = nc_xy)
  )
})

test_that("permutations are those of the one-variable test", {
  for (case in list(list("moran", moran.mc), list("geary", geary.mc))) {
    wanted <- apply(values, 2, function(x) with_threads(1, pseudo_p(case[[2]](x, nc_lw, 99))))
    screen <- with_threads(2, autocor_screen(values, nc_lw, case[[1]], 99))
    expect_equal(screen$p.value, wanted)
    expect_equal(screen$p.adjusted, p.adjust(wanted, "BH"))
  }
})

test_that("with covariates, both statistics keep their level and their moments", {
  trend <- cbind(nc_xy, nc_xy^2)
  null <- matrix(noise(100 * 2000), 100) + nc$east
  for (statistic in c("moran", "geary")) {
    screen <- with_threads(2, autocor_screen(null, nc_lw, statistic, 199, trend))
    expect_lt(abs(mean(screen$statistic) - screen$expectation[1]), 4 * sqrt(screen$variance[1] / 2000))
    expect_equal(var(screen$statistic) / screen$variance[1], 1, tolerance = 0.1)
    expect_lt(abs(mean(screen$p.value <= 0.2) - 0.2), 0.04)
  }
})

test_that("bad columns do not spoil the rest", {
  x <- cbind(good = nc$rate, flat = 0, gappy = replace(nc$rate, 4:5, NA), huge = replace(nc$rate, 1, Inf), empty = NA)
  expect_warning(screen <- autocor_screen(x, nc_lw, tail = "normal"), "flat, huge, empty")
  expect_equal(is.na(screen$p.value), c(FALSE, TRUE, FALSE, TRUE, TRUE))
  expect_equal(screen$p.value[3], moran.test(x[, 3], nc_lw, zero.policy = TRUE, na.action = na.omit)$p.value)
  expect_refusal(autocor_screen(t(values), nc_lw), "t(x)")
  expect_message(autocor_screen(nc, nc_lw), "name, fips")
})

test_that("groups are tested apart, so that a difference between them is not autocorrelation", {
  needs("Matrix")
  slide <- rep(c("b", "a"), 100)
  listw <- compact_weights(nc_xy[rep(1:100, each = 2), ], k = 4, groups = slide)
  x <- cbind(shifted = noise(200) + 50 * (slide == "a"), smooth = rep(nc$nonwhite, each = 2))
  for (covariates in list(NULL, noise(200, 2))) {
    screen <- autocor_screen(Matrix::Matrix(x, sparse = TRUE), listw, covariates = covariates, tail = "skewed")
    expect_equal(screen$p.adjusted, p.adjust(screen$p.value, "BH"))
    for (group in c("a", "b")) {
      rows <- slide == group
      alone <- autocor_screen(x[rows, ], compact_weights(nc_xy, k = 4), covariates = covariates[rows], tail = "skewed")
      expect_equal(screen[screen$group == group, -c(6, 9)], alone[-6], ignore_attr = TRUE)
    }
  }
  permuted <- with_threads(2, autocor_screen(x, listw, nsim = 199))
  single <- function(group) pseudo_p(moran.mc(x[slide == group, 1], compact_weights(nc_xy, k = 4), 199))
  expect_equal(permuted$p.value[c(1, 3)], unname(with_threads(2, sapply(levels(permuted$group), single))))
})
