test_that("a radius is a circle, a square or a diamond", {
  centres <- cbind(rep(1:9, 7), rep(1:7, each = 9))
  within <- function(method, radius) unname(1 * (as.matrix(dist(centres, method)) <= radius)) - diag(63)
  found <- function(...) unname(listw2mat(grid_weights(7, 9, style = "B", ...)))
  for (radius in c(1, sqrt(2), 2.5, 3, 40)) {
    expect_equal(found(radius = radius), within("euclidean", radius), ignore_attr = TRUE)
    expect_equal(found("queen", radius = radius), within("maximum", radius), ignore_attr = TRUE)
    diamond <- found("rook", radius = radius, self = TRUE)
    expect_equal(diamond, within("manhattan", radius) + diag(63), ignore_attr = TRUE)
  }
  for (type in grid_types) expect_equal(found(type), listw2mat(grid(7, 9, "B", type)), ignore_attr = TRUE)
})

test_that("a window keeps its weights and its orientation, as in terra", {
  found <- function(...) unname(listw2mat(grid_weights(5, 6, style = "B", ...)))
  plain <- window_as_matrix(5, 6, lopsided_window)
  expect_equal(found(window = lopsided_window), plain, ignore_attr = TRUE)
  expect_equal(found(window = lopsided_window, self = TRUE), plain + diag(3, 30), ignore_attr = TRUE)
  expect_equal(found(window = matrix(1, 3, 3)), found("queen", self = TRUE))
  expect_equal(found(window = rbind(c(NA, 1, NA), 1, c(NA, 1, NA)), self = FALSE), found("rook"))
  needs("terra")
  raster <- terra::rast(matrix(noise(30), 5))
  expect_equal(
    lag.listw(grid_weights(raster, style = "B", window = lopsided_window), raster),
    terra::values(terra::focal(raster, lopsided_window, sum, na.rm = TRUE), mat = FALSE)
  )
})

test_that("a radius with a unit follows the sides of the cells", {
  needs("terra")
  raster <- terra::rast(nrows = 6, ncols = 8, xmin = 0, xmax = 800, ymin = 0, ymax = 1500, crs = "EPSG:32119")
  weights <- grid_weights(raster, style = "B", radius = in_units(0.3, "km"))
  wanted <- 1 * (as.matrix(dist(terra::xyFromCell(raster, 1:48))) <= 300) - diag(48)
  expect_equal(listw2mat(weights), wanted, ignore_attr = TRUE)
})

test_that("a raster that spans the globe wraps as in terra, on every path", {
  needs("terra", "stars")
  for (west in c(-180, 0)) {
    globe <- terra::rast(nrows = 6, ncols = 12, xmin = west, xmax = west + 360, vals = noise(72))
    pairs <- terra::adjacent(globe, 1:72, "queen", pairs = TRUE)
    listw <- mat2listw(replace(matrix(0, 72, 72), pairs, 1), style = "W")
    for (x in list(globe, stars::st_as_stars(globe))) {
      weights <- grid_weights(x, type = "queen")
      expect_equal(listw2mat(weights), listw2mat(listw), ignore_attr = TRUE)
      expect_same_test(moran.test(x, weights), moran.test(noise(72), listw))
      expect_equal(c(localG(x, weights)), c(localG(noise(72), listw)))
    }
  }
  expect_false(grid_weights(globe, wrap = FALSE)$wrap)
  expect_false(grid_weights(globe[, 1:11, drop = FALSE])$wrap)
  expect_warning(moran.test(globe, grid_weights(6, 12)), class = "spautocor_warning_longlat")
  expect_warning(localG(globe, grid_weights(6, 12)), class = "spautocor_warning_longlat")
  expect_silent(localG(globe, grid_weights(6, 12, wrap = FALSE)))
})

test_that("a window that goes round a narrow globe meets each cell once", {
  for (columns in 1:4) {
    weights <- grid_weights(4, columns, "queen", "B", radius = 5, wrap = TRUE)
    expect_equal(listw2mat(weights), 1 - diag(4 * columns), ignore_attr = TRUE)
    expect_equal(localC(noise(4 * columns), weights), localC(noise(4 * columns), compact_weights(weights)))
  }
})

test_that("weights of version 1 still open", {
  saved <- readRDS(test_path("fixtures", "objects-1.rds"))$grid_weights
  expect_equal(saved$version, 1)
  made <- grid_weights(saved$nrow, saved$ncol, saved$type, saved$style)
  expect_identical(checked_grid(saved), checked_grid(made))
  listw <- grid(saved$nrow, saved$ncol, saved$style, saved$type)
  expect_equal(c(localG(noise(64), saved)), c(localG(noise(64), listw)))
  expect_refusal(moran.test(noise(64), replace(made, "version", 3)), "later")
})

test_that("grid weights print their window, and name what is wrong", {
  expect_snapshot_output(for (weights in list(
    grid_weights(9, 8), grid_weights(9, 8, radius = 2, self = TRUE),
    grid_weights(9, 8, "queen", radius = 2, wrap = TRUE), grid_weights(9, 8, window = lopsided_window)
  )) {
    print(weights)
  })
  expect_messages(
    grid_weights(5, 5, radius = 0.5), grid_weights(5, 5, "bishop", radius = 2), grid_weights(5000, 5000, radius = 900),
    grid_weights(5, 5, radius = 2, window = diag(3)), grid_weights(5, 5, window = diag(2)),
    grid_weights(5, 5, window = -diag(3)), grid_weights(5, 5, window = diag(1)), grid_weights(5, 5, window = 3),
    grid_weights(volcano, radius = in_units(1, "km")), compact_weights(grid_weights(9000, 9000)),
    localmoran(volcano, grid_weights(volcano, self = TRUE)), moran.test(t(volcano), grid_weights(volcano))
  )
})
