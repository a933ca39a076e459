coverage <- function(samples, ...) {
  covers <- function(x) {
    vapply(quietly(mean_test(x, ...))[c("conf.int", "naive.conf.int")], function(ends) prod(ends - 10) < 0, NA)
  }
  rowMeans(apply(samples, 2, covers))
}

test_that("intervals cover 93 to 97 per cent, where naive ones do not", {
  withr::local_seed(1)
  series <- coverage(simulate_ar1(200, 0.7, mean = 10, nsim = 1000))
  maps <- coverage(simulate_sar(nc_lw, 0.6, mean = 10, nsim = 1000), nc_lw)
  expect_true(all(abs(c(series[1], maps[1]) - 0.95) < 0.02), label = toString(c(series, maps)))
  expect_lt(max(series[2], maps[2]), 0.7)
})

test_that("the dependence is nlme's REML estimate, and the naive test is t.test()", {
  needs("nlme")
  x <- as.numeric(LakeHuron)
  result <- mean_test(x, mu = 579, alternative = "less")
  fit <- nlme::gls(x ~ 1, correlation = nlme::corAR1())
  expect_equal(result$rho, coef(fit$modelStruct$corStruct, unconstrained = FALSE)[[1]], tolerance = 1e-4)
  expect_equal(result$stderr, fit$sigma / sqrt(effective_n(98, result$rho)), tolerance = 1e-3)
  expect_equal(result$naive.conf.int, t.test(x, alternative = "less")$conf.int)
  expect_output(print(result), "effective sample size")
})

test_that("trends, constants and gaps are flagged", {
  expect_warning(mean_test(1:50 + noise(50) / 100), "boundary")
  expect_warning(expect_true(is.na(mean_test(rep(1, 9))$p.value)), "constant")
  expect_refusal(mean_test(c(1:8, NA)), "row 9")
})
