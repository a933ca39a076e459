test_that("noise is seldom fitted as structure without a warning, and a field seldom gets one", {
  xy <- scatter(200)
  warned <- function(z) {
    v <- semivariogram(z ~ 1, data.frame(xy, z), ~ X1 + X2)
    inherits(tryCatch(fit_variogram(v, "Exp"), warning = identity), "spautocor_warning_no_structure")
  }
  expect_gte(mean(apply(matrix(noise(200 * 15, 2), 200), 2, warned)), 0.85)
  expect_gte(mean(apply(matrix(exp(noise(200 * 15, 3)), 200), 2, warned)), 0.85)
  expect_lte(mean(apply(stretched_fields(xy, 0.1, 0, 1, 15, 4) + noise(3000, 5) / 2, 2, warned)), 0.1)
})

test_that("variograms, correlograms and fits name what is wrong", {
  field <- simulated_field(30, 0.1, 0.1, 1)
  run <- function(...) semivariogram(z ~ 1, field, ~ x + y, ...)
  rising <- function(gamma, np = 100) data.frame(np, dist = 1:10, gamma)
  expect_messages(
    run(cutoff = 1e-9),
    run(cressie = TRUE, PR = TRUE),
    run(PR = TRUE),
    run(dX = 1),
    run(boundaries = 2:1),
    semivariogram(x ~ x + y + I(2 * x), field, ~ x + y),
    fit_variogram(rising(1), "Exp"),
    fit_variogram(rising(c(0.8, 0.9, rep(1, 8)), 20), "Exp"),
    fit_variogram(rising(1:10), "Exp"),
    fit_variogram(rising(1:10)[1:2, ], "Exp"),
    fit_variogram(rising(1:10), "Exp", "range"),
    fit_variogram(run(covariogram = TRUE)),
    fit_variogram(run(cloud = TRUE)),
    fit_variogram(semivariogram(cbind(z, x) ~ 1, field, ~ x + y)),
    fit_lmc(run()),
    variogram_model(1, "Spl", 1),
    variogram_model(1, "Exc", 1, kappa = 3),
    variogram_line(variogram_model("Exp"), 1),
    variogram_line(variogram_model(1, "Pow", 1), 1, covariance = TRUE),
    distance_correlogram(field$z, field[1:2], c(0, 1e-9)),
    sp.correlogram(cell2nb(4, 4), sin(1:16), 8, "I", zero.policy = TRUE),
    detrend(1:5, scatter(5), 2)
  )
})
