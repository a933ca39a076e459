test_that("fits match nlme on real data", {
  needs("nlme")
  soil <- meuse_points()
  cases <- list(
    list("Exp", nlme::corExp, "REML"),
    list("Gau", nlme::corGaus, "ML"),
    list("Sph", nlme::corSpher, "REML")
  )
  for (case in cases) {
    ours <- spatial_gls(log(zinc) ~ sqrt(dist), soil, case[[1]], method = case[[3]])
    correlation <- case[[2]](c(400, 0.2), ~ x + y, nugget = TRUE)
    theirs <- nlme::gls(log(zinc) ~ sqrt(dist), plain_table(soil), correlation, method = case[[3]])
    expect_equal(coef(summary(ours))[, 1:3], coef(summary(theirs))[, 1:3], tolerance = 1e-3, ignore_attr = TRUE)
    expect_equal(c(logLik(ours), AIC(ours), BIC(ours)), c(logLik(theirs), AIC(theirs), BIC(theirs)), tolerance = 1e-6)
  }
})

test_that("a given covariance gives the textbook estimate", {
  model <- variogram_model(2, "Exp", 40, 0.5)
  precision <- solve(2 * exp(-as.matrix(dist(nc_xy)) / 40) + diag(0.5, 100))
  design <- cbind(1, nc$nonwhite)
  fit <- spatial_gls(rate ~ nonwhite, nc, model, ~ east + north)
  expect_equal(unname(vcov(fit)), solve(t(design) %*% precision %*% design))
  expect_equal(unname(coef(fit)), c(vcov(fit) %*% t(design) %*% precision %*% nc$rate))
  expect_equal(coef(update(fit, rescale = TRUE)), coef(fit))
})

test_that("intervals for slopes cover 93 to 97 per cent", {
  skip_on_cran()
  field <- simulated_field(70, 0.1, 0.5, 1)
  errors <- matrix(noise(400 * 70, 5), 400) %*% chol(exp(-as.matrix(dist(field[1:2])) / 0.15) + diag(0.2, 70))
  covers <- function(error) {
    prod(confint(quietly(spatial_gls(I(2 * z + error) ~ z, field, locations = ~ x + y)), "z") - 2) < 0
  }
  expect_lt(abs(mean(apply(errors, 1, covers)) - 0.95), 0.02)
})

test_that("singular matrices and boundaries are flagged", {
  twice <- simulated_field(20, 0.1, 0.1, 1)[c(1:20, 1), ]
  expect_refusal(spatial_gls(z ~ 1, twice, locations = ~ x + y, nugget = FALSE), "nugget")
  expect_warning(spatial_gls(I(x + y^2) ~ 1, twice[1:20, ], locations = ~ x + y), "boundary")
})

test_that("an anisotropic model is an isotropic one on stretched coordinates", {
  field <- simulated_field(150, 0.2, 0.2, 1)
  turned <- with(field, cbind(x * sinpi(1 / 6) + y * cospi(1 / 6), (y * sinpi(1 / 6) - x * cospi(1 / 6)) / 0.25))
  for (range in c(0.3, NA)) {
    fit <- function(anis, where, ...) {
      spatial_gls(z ~ x, field, variogram_model(1, "Exp", range, 0.2, anis = anis), where, ...)
    }
    ours <- fit(c(30, 0.25), ~ x + y)
    expect_equal(coef(summary(ours)), coef(summary(fit(NULL, turned))), tolerance = 1e-4)
    expect_equal(ours$variogram$anis1[2], 0.25)
    expect_equal(fit(c(30, 0.25), ~ x + y, neighbours = 25)$loglik, ours$loglik, tolerance = 1e-3)
  }
})

test_that("more than three coordinates can be used", {
  model <- variogram_model(2, "Exp", 40, 0.5)
  flat <- cbind(nc_xy, nc_xy) / sqrt(2)
  expect_equal(vcov(spatial_gls(rate ~ 1, nc, model, flat)), vcov(spatial_gls(rate ~ 1, nc, model, nc_xy)))
})

test_that("the messages of spatial_gls() stay as they are", {
  expect_messages(
    spatial_gls(rate ~ 1, nc, "Lin"),
    spatial_gls(rate ~ 1, nc, neighbours = 0),
    spatial_gls(rate ~ 1, nc, locations = cbind(nc_xy, nc_xy), neighbours = 5),
    spatial_gls(rate ~ 1, nc, locations = nc_xy * 0, neighbours = 5),
    spatial_gls(rate ~ 1, nc, variogram_model(1, "Exp", 9, anis = c(0, 0.5)), nc_xy / 10, longlat = TRUE),
    spatial_gls(rate ~ 1, nc, locations = nc_xy[c(1, 1:99), ], nugget = FALSE, neighbours = 5)
  )
})
