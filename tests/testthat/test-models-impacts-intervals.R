test_that("the intervals are the quantiles that simulating the coefficients gives", {
  listw <- nb2listw(nc_nb, style = "minmax")
  dense <- listw2mat(listw)
  y <- drop(solve(diag(100) - 0.7 * dense, 3 * noise(100) + noise(100, 2)))
  fit <- quietly(spatial_lm(y ~ noise(100), NULL, listw, method = "2sls", durbin = TRUE))
  draws <- matrix(noise(40000 * 5, 3), ncol = 5) %*% chol(vcov(fit)) / withr::with_seed(1, sqrt(rchisq(40000, 95) / 95))
  draws <- sweep(draws, 2, coef(fit), "+")
  draws <- draws[draws[, 1] < fit$spread$range[2] & draws[, 1] > fit$spread$range[1], ]
  spectrum <- eigen(dense, symmetric = TRUE)
  effects <- (draws[, 3] + outer(draws[, 5], spectrum$values)) / (1 - outer(draws[, 1], spectrum$values))
  direct <- rowMeans(effects)
  total <- drop(effects %*% colSums(spectrum$vectors)^2) / 100
  wanted <- t(sapply(list(direct, total - direct, total), quantile, c(0.05, 0.95)))
  found <- summary(fit, level = 0.9)$impact_tests
  expect_equal(cbind(found$conf.low, found$conf.high), unname(wanted), tolerance = 0.02)
})

test_that("the interval for the total impact holds on a small map", {
  listw <- compact_weights(grid(7))
  x <- noise(49)
  responses <- spread_through(as_weights(listw), 0.7, x + matrix(noise(49 * 40, 2), 49))
  covers <- function(y) {
    total <- impact_table(spatial_lm(y ~ x, NULL, listw), 0.95)[3, ]
    total$conf.low < 1 / 0.3 && 1 / 0.3 < total$conf.high
  }
  expect_gt(mean(apply(responses, 2, covers)), 0.87)
})
