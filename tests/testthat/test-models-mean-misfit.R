share_warned <- function(samples, ...) {
  warns <- function(x) tryCatch(is.null(mean_test(x, ...)), spautocor_warning_misfit = function(warning) TRUE)
  mean(quietly(apply(samples, 2, warns)))
}

test_that("noise on top of a smooth series or map is noticed, and the right model seldom is", {
  withr::local_seed(1)
  expect_gt(share_warned(simulate_ar1(400, 0.9, sd = 0.44, nsim = 30) + rnorm(400 * 30)), 0.85)
  expect_lt(share_warned(simulate_ar1(200, 0.6, nsim = 100)), 0.06)
  listw <- compact_weights(grid(20))
  fields <- crossprod(chol(exp(-as.matrix(dist(expand.grid(1:20, 1:20))) / 4) + diag(400)), matrix(rnorm(8000), 400))
  expect_gt(share_warned(fields, listw), 0.7)
  expect_lt(share_warned(simulate_sar(listw, 0.6, nsim = 60), listw), 0.09)
})

test_that("the messages of mean_test() stay as they are", {
  blurred <- sin(1:400 / 15) + noise(400)
  expect_messages(
    mean_test(blurred),
    mean_test(sin(rep(1:20, 20) / 3) + noise(400), grid(20)),
    mean_test(nc$rate, nc_lw, coords = nc_xy),
    mean_test(replace(nc$rate, 3, NA), coords = nc_xy),
    mean_test(1:8, coords = rep(1:4, 2)),
    mean_test(1:4),
    mean_test(c(1:8, NA))
  )
})
