test_that("anisotropic models and their lines match gstat", {
  needs("gstat")
  for (anis in list(c(30, 0.4), c(300, 20, 10, 0.4, 0.2))) {
    ours <- variogram_model(2, "Sph", 3, 0.5, anis = anis) + variogram_model(1, "Pow", 1.5, anis = c(100, 0.1))
    first <- quietly(gstat::vgm(2, "Sph", 3, 0.5, anis = anis))
    theirs <- gstat::vgm(1, "Pow", 1.5, anis = c(100, 0.1), add.to = first)
    expect_equal(ours, theirs, ignore_attr = "class")
    for (dir in list(c(1, 0, 0), c(-0.6, 0.8, 0), c(0.36, 0.48, 0.8))) {
      expect_equal(variogram_line(theirs, 4, 9, dir = 5 * dir), gstat::variogramLine(ours, 4, 9, dir = dir))
    }
  }
})

test_that("an exact ellipse is found from any start, by directions or from a map", {
  exact <- function(model, dist, east, north) {
    mapply(function(...) variogram_line(model, dist_vector = ..1, dir = c(..2, ..3))$gamma, dist, east, north)
  }
  v <- cbind(expand.grid(dist = 1:12, dir.hor = 45 * 0:3), np = 1000)
  for (anis in list(c(2, 0.3), c(115, 0.7))) {
    truth <- variogram_model(2, "Sph", 11, 0.5, anis = anis)
    v$gamma <- exact(truth, v$dist, sinpi(v$dir.hor / 180), cospi(v$dir.hor / 180))
    fit <- fit_variogram(v, variogram_model(9, "Sph", 0.1, 9, anis = c(60, 0.05)), anisotropy = TRUE)
    expect_equal(fit, truth, tolerance = 1e-3, ignore_attr = TRUE)
    kept <- fit_variogram(v, variogram_model(NA, "Sph", NA, NA, anis = anis))
    expect_equal(kept, truth, tolerance = 1e-6, ignore_attr = TRUE)
  }
  map <- cbind(expand.grid(dx = c(-5, -2, 1, 4, 8), dy = c(-7, -1, 2, 5)), np = 1000)
  map$gamma <- exact(truth, sqrt(map$dx^2 + map$dy^2), map$dx, map$dy)
  expect_equal(fit_variogram(map, "Sph", anisotropy = TRUE), truth, tolerance = 1e-3, ignore_attr = TRUE)
})

test_that("simulated fields give back their anisotropy, though the sectors are wide", {
  xy <- scatter(700, 3)
  fields <- stretched_fields(xy, 0.12, 65, 0.3, 10, 4)
  of_field <- function(z) semivariogram(z ~ 1, data.frame(xy, z), ~ X1 + X2, cutoff = 0.25, alpha = 45 * 0:3)
  pooled <- of_field(fields[, 1])
  pooled$gamma <- rowMeans(apply(fields, 2, function(z) of_field(z)$gamma))
  fit <- fit_variogram(pooled, "Exp", anisotropy = TRUE)
  expect_lt(abs(fit$ang1[2] - 65), 4)
  expect_lt(max(abs(c(fit$anis1[2] / 0.3, fit$range[2] / 0.12) - 1)), 0.15)
})

test_that("anisotropy is printed, and refused where it cannot be used", {
  expect_snapshot_output(print(variogram_model(2, "Sph", 3, 0.5, anis = c(30, 0.4))))
  expect_messages(
    variogram_model(1, "Exp", 1, anis = c(30, 2)),
    variogram_model(1, "Exp", 1, anis = 30),
    variogram_line(variogram_model(1, "Exp", 1), 3, dir = c(0, 0)),
    fit_variogram(semivariogram(nonwhite ~ 1, nc, alpha = c(0, 90)), anisotropy = TRUE)
  )
})
