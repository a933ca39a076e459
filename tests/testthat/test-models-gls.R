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

test_that("size, singular matrices and boundaries are flagged", {
  expect_refusal(spatial_gls(x ~ 1, data.frame(x = 1:5001, y = 0), locations = ~ x + y), "5000", "spatial_lm")
  twice <- simulated_field(20, 0.1, 0.1, 1)[c(1:20, 1), ]
  expect_refusal(spatial_gls(z ~ 1, twice, locations = ~ x + y, nugget = FALSE), "nugget")
  expect_warning(spatial_gls(I(x + y^2) ~ 1, twice[1:20, ], locations = ~ x + y), "boundary")
})
