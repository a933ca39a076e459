expect_same_fit <- function(ours, theirs) {
  testthat::expect_gte(logLik(ours), logLik(theirs) - 1e-7)
  # The combined model can have two peaks, and spatialreg may stop on the lower.
  combined <- length(ours$spatial) == 2
  if (combined && logLik(ours) > logLik(theirs) + 1e-4) return()
  testthat::expect_equal(coef(ours), coef(theirs), tolerance = 1e-3)
  errors <- unname(c(theirs$rho.se, theirs$lambda.se, theirs$rest.se))
  testthat::expect_equal(unname(sqrt(diag(vcov(ours)))), errors, tolerance = if (combined) 5e-3 else 1e-3)
  testthat::expect_equal(c(AIC(ours), residuals(ours)), c(AIC(theirs), residuals(theirs)), tolerance = 1e-3)
  if (!combined) testthat::expect_equal(ours$lr_test$statistic[[1]], 2 * c(theirs$LL - theirs$logLik_lm.model))
}

test_that("fits match spatialreg on real data, for one-way links too", {
  needs("spatialreg")
  columbus <- read_shapes("columbus")
  peers <- list(lag = spatialreg::lagsarlm, error = spatialreg::errorsarlm, sac = spatialreg::sacsarlm)
  compare <- function(listw, durbin) {
    for (model in names(peers)) {
      theirs <- quietly(peers[[model]](CRIME ~ INC + HOVAL, columbus, listw, Durbin = durbin))
      expect_same_fit(spatial_lm(CRIME ~ INC + HOVAL, columbus, listw, model, durbin), theirs)
    }
  }
  near <- nb2listw(knn2nb(knearneigh(cbind(columbus$X, columbus$Y), 4)))
  for (listw in list(nb2listw(poly2nb(columbus)), near, nb2listw(poly2nb(columbus), style = "B"))) {
    compare(listw, FALSE)
    compare(listw, TRUE)
  }
  compare(near, ~INC)
})

test_that("the slx model is least squares on lagged covariates", {
  fit <- spatial_lm(rate ~ nonwhite + offset(east / 100), nc, nc_lw, "slx")
  wanted <- lm(rate ~ nonwhite + lag.listw(nc_lw, nonwhite) + offset(east / 100), nc)
  expect_equal(unname(coef(summary(fit))), unname(coef(summary(wanted))))
  expect_equal(c(logLik(fit), confint(fit), fitted(fit)), c(logLik(wanted), confint(wanted), fitted(wanted)))
})

test_that("standard errors from probes are near the exact ones", {
  listw <- nb2listw(quietly(knn2nb(knearneigh(scatter(1050), 4))))
  x <- noise(1050, 2)
  y <- x + withr::with_seed(1, simulate_sar(listw, 0.7))[, 1]
  fit <- spatial_lm(y ~ x, NULL, listw, "error")
  spread <- as.matrix(solve(diag(1050) - coef(fit)[[1]] * listw2mat(listw), listw2mat(listw)))
  information <- sum(spread^2) + sum(spread * t(spread)) - 2 * sum(diag(spread))^2 / 1050
  expect_equal(sqrt(vcov(fit)[1, 1] * information), 1, tolerance = 0.002)
})

test_that("intervals for slopes cover 93 to 97 per cent", {
  withr::local_seed(2)
  listw <- compact_weights(grid(14))
  x <- simulate_sar(listw, 0.7)[, 1]
  errors <- simulate_sar(listw, 0.6, nsim = 600)
  covers <- function(y, model) prod(confint(spatial_lm(y ~ x, NULL, listw, model), "x") - 2) < 0
  expect_lt(abs(mean(apply(2 * x + errors, 2, covers, "error")) - 0.95), 0.02)
  signal <- solve(diag(196) - 0.6 * listw2mat(listw), 2 * x)
  expect_lt(abs(mean(apply(signal + errors, 2, covers, "lag")) - 0.95), 0.02)
})

test_that("scales, collinear columns, factors and gaps are dealt with", {
  plain <- spatial_lm(rate ~ nonwhite + east, nc, nc_lw)
  scaled <- spatial_lm(I(rate * 1e-9) ~ I(nonwhite * 1e12) + I(east * 1e-3 + 5e6), nc, nc_lw)
  expect_equal(unname(coef(summary(scaled))[-2, 3]), unname(coef(summary(plain))[-2, 3]), tolerance = 1e-5)
  expect_warning(
    twice <- spatial_lm(rate ~ nonwhite + I(2 * nonwhite) + east, nc, nc_lw),
    "I(2 * nonwhite)",
    fixed = TRUE
  )
  expect_equal(coef(twice)[-4], coef(plain))
  gappy <- transform(plain_table(nc), rate = replace(rate, 50, NA), side = cut(east, 3))
  expect_message(fit <- spatial_lm(rate ~ side, gappy, nc_lw, na.action = na.exclude), "row 50")
  expect_equal(
    coef(fit),
    coef(spatial_lm(rate ~ side, gappy[-50, ], subset.listw(nc_lw, 1:100 != 50))),
    tolerance = 1e-6
  )
  expect_equal(c(nobs(fit), unname(which(is.na(residuals(fit))))), c(99, 50))
  expect_refusal(spatial_lm(rate ~ nothing, nc, nc_lw), "nothing")
  expect_refusal(spatial_lm(east ~ I(east / 3), nc, nc_lw), "perfectly")
  expect_warning(spatial_lm(I(1:3000) ~ 1, NULL, grid_weights(1, 3000)), "boundary")
})
