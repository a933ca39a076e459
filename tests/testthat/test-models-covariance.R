test_that("Vecchia's approximation nears the exact fit as the neighbours grow", {
  field <- simulated_field(150, 0.15, 0.2, 1)[c(1:150, 1:5), ]
  field$z[151:155] <- field$z[151:155] + noise(5) / 2
  for (longlat in c(FALSE, TRUE)) {
    fit <- function(...) spatial_gls(z ~ x, field, "Exp", ~ x + y, longlat = longlat, ...)
    exact <- fit()
    near <- fit(neighbours = 30)
    expect_equal(coef(summary(near))[, 1:2], coef(summary(exact))[, 1:2], tolerance = 0.03)
    expect_equal(near$variogram[2:3], exact$variogram[2:3], tolerance = 0.03)
    expect_lt(abs(near$loglik - exact$loglik), 0.15)
    given <- function(...) spatial_gls(z ~ x, field, exact$variogram, ~ x + y, longlat = longlat, ...)
    fields <- c("coefficients", "covariance", "loglik")
    expect_equal(given(neighbours = 153)[fields], given()[fields], tolerance = 1e-5)
  }
})

test_that("a large map is approximated by itself, recovers its covariance, and is the same on any threads", {
  xy <- scatter(6000)
  truth <- spatial_gls(y ~ 1, data.frame(y = noise(6000)), variogram_model(1, "Exp", 0.04, 0.25), xy)
  field <- data.frame(x = noise(6000, 2), y = simulate(truth, seed = 1)$sim_1)
  fit <- function() spatial_gls(I(y + x) ~ x, field, locations = xy, neighbours = 12)
  one <- with_threads(1, fit())
  expect_match(truth$title, "30 neighbours")
  expect_equal(c(one$variogram$psill, one$variogram$range[2] / 0.04), c(0.25, 1, 1), tolerance = 0.2)
  expect_lt(prod(confint(one, "x", level = 0.999) - 1), 0)
  expect_identical(with_threads(3, fit())[c("coefficients", "loglik")], one[c("coefficients", "loglik")])
})

test_that("simulated errors have the fitted covariance", {
  wanted <- 2 * exp(-as.matrix(dist(nc_xy)) / 40) + diag(0.5, 100)
  for (neighbours in list(NULL, 40)) {
    fit <- spatial_gls(rate ~ 1, nc, variogram_model(2, "Exp", 40, 0.5), nc_xy, neighbours = neighbours)
    factor <- correlated_errors(fit, diag(sigma(fit), 100))
    expect_lt(max(abs(tcrossprod(factor) - wanted)), if (is.null(neighbours)) 1e-10 else 0.02)
    expect_equal(drop(factor %*% standard_residuals(fit)), unname(residuals(fit)))
  }
})
