# The same cells as plain points.
as_cloud <- function(raster) as.data.frame(raster, xy = TRUE, na.rm = TRUE)

two_layers <- function(rows, columns, ...) {
  needs("terra")
  a <- masked_grid(rows, columns) + 1e4
  values <- cbind(c(a), 1e-6 * (c(a) + noise(rows * columns, 9)))
  terra::rast(nrows = rows, ncols = columns, nlyrs = 2, vals = values, names = c("a", "b"), ...)
}

expect_same_variograms <- function(raster, formula, ..., longlat = NULL) {
  ours <- semivariogram(formula, raster, ...)
  wanted <- semivariogram(formula, as_cloud(raster), ~ x + y, ..., longlat = longlat)
  testthat::expect_equal(as.list(ours)[c("np", "dist", "id")], as.list(wanted)[c("np", "dist", "id")])
  size <- ave(abs(wanted$gamma), wanted$id, FUN = max)
  testthat::expect_equal(ours$gamma / size, wanted$gamma / size, tolerance = 1e-9)
}

test_that("the variograms of a raster are those of its cells as points", {
  raster <- two_layers(13, 18, xmin = 0, xmax = 36, ymin = 0, ymax = 39, crs = "EPSG:32119")
  expect_true(can_use_fft(raster_model(raster)$points, "squared"))
  expect_same_variograms(raster, a ~ 1)
  expect_same_variograms(raster, a ~ x + y, cutoff = 100, width = 2)
  expect_same_variograms(raster, a ~ 1, trend.beta = 0, cutoff = 2.5)
  expect_same_variograms(raster, cbind(a, b) ~ 1, alpha = c(0, 45, 90, 135))
  expect_same_variograms(raster, cbind(a, b) ~ 1, alpha = c(30, 200), tol.hor = 40, covariogram = TRUE)
  expect_same_variograms(raster, cbind(a, b) ~ 1, correlogram = TRUE)
  expect_same_variograms(raster, a ~ 1, cressie = TRUE)
  expect_same_variograms(raster[2, , drop = FALSE], a ~ 1)
  expect_same_variograms(raster[, 2, drop = FALSE], a ~ 1)
  expect_equal(semivariogram(raster), semivariogram(cbind(a, b) ~ 1, raster))
})

test_that("lon/lat rasters measure on the globe, over the poles and across the date line", {
  extents <- list(
    c(5, 23, 60, 73), c(-180, 180, -90, 90), c(0, 360, 10, 49), c(-170, 154, -30, 48), c(170, 188, 77, 90)
  )
  for (extent in extents) {
    raster <- two_layers(13, 18, extent = terra::ext(extent), crs = "EPSG:4326")
    expect_same_variograms(raster, a ~ 1, longlat = TRUE)
    expect_same_variograms(raster, a ~ 1, cutoff = 19000, longlat = TRUE)
    expect_same_variograms(
      raster, cbind(a, b) ~ 1,
      alpha = 20, tol.hor = 33, cutoff = 900 + 10 * diff(extent[1:2]), covariogram = TRUE, longlat = TRUE
    )
  }
  expect_same_variograms(two_layers(6, 15), a ~ 1, cutoff = 19000, longlat = TRUE)
})

test_that("matrices and stars objects agree with gstat, whichever way their axes run", {
  needs("gstat", "sp", "stars")
  heights <- replace(volcano[1:24, 1:20], 30:60, NA)
  cloud <- stats::na.omit(data.frame(x = c(col(heights)), y = 25 - c(row(heights)), z = c(heights)))
  wanted <- gstat::variogram(z ~ 1, ~ x + y, cloud, alpha = c(30, 120), cutoff = 9, width = 1)
  axes <- stars::st_dimensions(x = 20:1 + 0, y = 1:24 + 0, .raster = c("x", "y"))
  mirrored <- stars::st_as_stars(list(z = t(heights[24:1, 20:1])), dimensions = axes)
  for (x in list(heights, mirrored, aperm(mirrored))) {
    ours <- semivariogram(x, alpha = c(30, 120), cutoff = 9, width = 1)
    expect_equal(as.list(ours)[c("np", "dist", "gamma")], as.list(wanted)[c("np", "dist", "gamma")])
  }
})

test_that("a lag on the edge of a ring is not moved by the rounding of the cells' size", {
  needs("terra")
  of_size <- function(size) {
    raster <- terra::rast(volcano[1:20, 1:20], extent = terra::ext(c(7, 27, 7, 27) * size))
    semivariogram(raster, cutoff = 6 * size, width = size)$np
  }
  expect_equal(of_size(0.1), of_size(1))
})

test_that("the sums by lag are those of every pair", {
  sites <- raster_sites(masked_grid(7, 9))
  found <- raster_lag_sums(sites$points, 3, sites$x, c("squared", "product"), c(1, 1), c(1, 1))
  step <- function(axis) outer(sites$points$coords[, axis], sites$points$coords[, axis], `-`)
  pairs <- Map(function(dx, dy) step(1) == dx & step(2) == dy, found$dx, found$dy)
  over_pairs <- function(terms) vapply(pairs, function(pair) sum(terms[pair]), 0)
  expect_equal(found$np, vapply(pairs, sum, 0))
  expect_equal(found$sums, cbind(over_pairs(outer(sites$x, sites$x, `-`)^2), over_pairs(outer(sites$x, sites$x))))
  expect_length(found$np, 24)
})

test_that("the correlogram of a raster is that of its points, and its draws have the exact moments", {
  cells <- masked_grid(12, 14)
  known <- !is.na(cells)
  centres <- cbind(col(cells)[known], row(cells)[known])
  for (statistic in c("moran", "geary")) {
    ours <- distance_correlogram(cells, breaks = 0:5, statistic = statistic, nsim = 0)
    wanted <- distance_correlogram(cells[known], centres, breaks = 0:5, statistic = statistic, nsim = 0)
    expect_equal(ours, wanted, ignore_attr = "variable")
  }
  sites <- raster_sites(cells)
  scores <- standardise(sites$x)$z
  draw <- function(term) raster_ring_draws(sites$points, c(0, 2), c(0, 0, 90, 90), term, scores, 2000)
  listw <- nb2listw(dnearneigh(sites$points$coords, 0, 2), style = "B")
  pairs <- Szero(listw) / 2
  simulated <- list(with_threads(1, draw("product")) / pairs, with_threads(1, draw("squared")) / pairs / 2)
  for (index in 1:2) {
    moments <- c(moran.test, geary.test)[[index]](scores, listw)$estimate
    expect_lt(abs(mean(simulated[[index]]) - moments[[2]]), 0.02)
    expect_equal(var(c(simulated[[index]])) / moments[[3]], 1, tolerance = 0.12)
  }
  expect_identical(with_threads(2, draw("product")) / pairs, simulated[[1]])
})

test_that("the variogram map of a raster is that of its points", {
  raster <- two_layers(13, 18, xmin = 0, xmax = 36, ymin = 0, ymax = 39, crs = "EPSG:32119")
  for (width in c(2, 4, 5)) {
    ours <- semivariogram(a ~ 1, raster, cutoff = 20, width = width, map = TRUE)
    wanted <- semivariogram(a ~ 1, as_cloud(raster), ~ x + y, cutoff = 20, width = width, map = TRUE)
    expect_equal(as.list(ours)[c("dx", "dy", "np", "gamma")], as.list(wanted)[c("dx", "dy", "np", "gamma")])
  }
})

test_that("a masked raster names its faults by cell, and its classes are covariates", {
  expect_refusal(semivariogram(replace(diag(4), c(1, 2), c(NA, Inf))), "infinite", "row 5")
  cover <- cover_raster()
  expect_refusal(semivariogram(cover), "joincount")
  height <- terra::rast(cover, vals = replace(noise(54), 1:9, NA), names = "height")
  expect_same_variograms(c(height, cover), height ~ cover)
})
