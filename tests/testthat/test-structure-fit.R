exact_bins <- function(model) data.frame(np = 100, variogram_line(model, dist_vector = 1:25))

test_that("an exact variogram gives back its parameters", {
  models <- list(
    variogram_model(2, "Exp", 4, 0.5), variogram_model(2, "Sph", 12.3, 0.5), variogram_model(2, "Gau", 7, 0.1),
    variogram_model(2, "Lin", 9.5, 1), variogram_model(2, "Pow", 1.3, 1), variogram_model(2, "Mat", 3, 0.2, 1.2),
    variogram_model(c(1, 2), c("Sph", "Gau"), c(4.5, 12), 0.3)
  )
  for (model in models) {
    start <- transform(model, psill = 9, range = range / 2, kappa = kappa * 2)
    fit <- fit_variogram(exact_bins(model), `class<-`(start, class(model)), fit_kappa = TRUE)
    expect_equal(c(fit$psill, fit$range), c(model$psill, model$range), tolerance = 1e-4)
  }
  expect_equal(as.character(fit_variogram(exact_bins(models[[3]]))$model), c("Nug", "Gau"))
})

test_that("the fit is at least as good as gstat's, in any units, and gstat kriges with it", {
  needs("gstat")
  soil <- meuse_points()
  v <- semivariogram(log(zinc) ~ 1, soil)
  for (name in c("Exp", "Gau", "Sph")) {
    ours <- fit_variogram(v, name)
    theirs <- quietly(gstat::fit.variogram(v, gstat::vgm(name)))
    expect_lte(attr(ours, "SSErr"), attr(theirs, "SSErr") * (1 + 1e-6))
    expect_equal(
      fit_variogram(transform(v, dist = dist * 1e9, gamma = gamma * 1e-12), name)$range,
      ours$range * 1e9,
      tolerance = 1e-6
    )
  }
  krige <- function(model) gstat::krige(log(zinc) ~ 1, soil[-1, ], soil[1, ], model, debug.level = 0)$var1.pred
  expect_equal(krige(ours), krige(theirs), tolerance = 1e-3)
})

test_that("simulated fields give back their parameters", {
  fits <- vapply(1:12, function(seed) {
    fit <- quietly(fit_variogram(
      semivariogram(z ~ 1, simulated_field(500, 0.06, 0.3, seed), ~ x + y, cutoff = 0.3),
      "Exp"
    ))
    c(fit$psill, fit$range[2])
  }, numeric(3))
  expect_lt(max(abs(apply(fits, 1, median) / c(0.3, 1, 0.06) - 1)), 0.2)
})

test_that("parameters are fixed by name, and odd shapes draw a warning", {
  v <- exact_bins(variogram_model(2, "Exp", 4, 0.5))
  expect_equal(fit_variogram(v, variogram_model(1, "Exp", 5, 0.2), c("nugget", "range"))$range[2], 5)
  expect_equal(fit_variogram(v, variogram_model(1, "Exp", 5, 0.2), "nugget")$psill[1], 0.2)
  expect_equal(fit_variogram(v, "Exp", c(nugget = 0))$psill[1], 0)
  expect_refusal(fit_variogram(v, "Exp", "range"), "no value")
  expect_warning(fit_variogram(exact_bins(variogram_model(1, "Lin", 0)), "Exp"), "sill", class = "spautocor_warning")
  expect_warning(fit_variogram(exact_bins(variogram_model(1, "Nug")), "Exp"), "flat")
})
