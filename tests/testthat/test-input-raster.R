test_that("matrices and rasters are read, and written back, in the order of the cells", {
  needs("terra", "stars")
  cells <- replace(matrix(noise(35), 5), 8, NA)
  weights <- grid_weights(cells, type = "queen")
  wanted <- localmoran(c(t(cells)), grid(5, 7, type = "queen"), na.action = na.exclude)[, "Ii"]
  spat <- terra::rast(cells, crs = "EPSG:32119")
  star <- stars::st_as_stars(spat)
  for (x in list(cells, spat, star, aperm(star))) {
    result <- localmoran(x, weights, na.action = na.omit)
    expect_equal(as.data.frame(result)$Ii, unname(wanted))
    expect_same_test(geary.test(x, weights, na.action = na.omit), geary.test(cells, weights, na.action = na.omit))
  }
  expect_equal(c(t(as_raster(result, cells)$Ii)), unname(wanted))
  expect_equal(terra::values(as_raster(result, spat)[["Ii"]], mat = FALSE), unname(wanted))
  expect_equal(c(as_raster(result, star)$Ii), unname(wanted))
})

test_that("a categorical raster keeps its labels, and layers are variables", {
  needs("terra")
  cover <- terra::rast(matrix(rep(c(10, 20), c(14, 16)), 5))
  levels(cover) <- data.frame(id = c(10, 20), cover = c("wood", "heath"))
  expect_equal(rownames(joincount.multi(cover, grid_weights(cover)))[1:2], c("wood:wood", "heath:heath"))
  layers <- terra::rast(array(noise(60), c(5, 6, 2)), crs = "EPSG:32119")
  expect_equal(
    autocor_screen(layers, grid_weights(5, 6))$statistic[2],
    moran.test(layers[[2]], grid_weights(5, 6))$estimate[[1]]
  )
})

test_that("classes are classes on every path, and codes that share a label are one class", {
  needs("stars")
  cover <- cover_raster()
  weights <- grid_weights(cover, style = "B")
  classes <- factor(terra::values(cover, mat = FALSE), 1:4 * 10, c("wood", "water", "wood", "town"))
  saved <- terra::writeRaster(cover, withr::local_tempfile(fileext = ".tif"), datatype = "INT1U")
  proxy <- stars::read_stars(terra::sources(saved), proxy = TRUE)
  withr::local_options(spautocor.block_cells = 20)
  for (x in list(cover, saved, stars::st_as_stars(cover), stars::read_stars(terra::sources(saved)), proxy)) {
    expect_equal(joincount.multi(x, weights), joincount.multi(classes, grid(6, 9, "B")))
    expect_equal(cell_values(x, weights, "x"), classes)
    for (test in c(moran.test, geary.test, globalG.test, localG)) expect_refusal(test(x, weights), "joincount")
    expect_refusal(moran.mc(x, weights, 9), "joincount")
    expect_refusal(raster_sites(x), "joincount")
  }
})

test_that("a stars proxy gives what its values give", {
  needs("stars")
  proxy <- stars::read_stars(system.file("tif/L7_ETMs.tif", package = "stars"), proxy = TRUE)
  whole <- stars::st_as_stars(proxy)
  test <- function(x) moran.test(x, grid_weights(x))
  expect_same_test(test(proxy[, , , 2]), test(whole[, , , 2]))
  expect_same_test(test(proxy[, 11:40, 21:40, 2]), test(whole[, 11:40, 21:40, 2]))
  expect_refusal(test(proxy), "6 layers")
  brightest <- function(x) stars::st_apply(x[, 1:9, 1:9], 1:2, max)
  expect_same_test(test(brightest(proxy)), test(brightest(whole)))
})

test_that("the cells of any stars grid are placed, and written back", {
  needs("stars", "terra")
  regular <- stars::st_as_stars(terra::rast(nrows = 4, ncols = 5, extent = terra::ext(0, 5, 50, 54), vals = 1:20))
  stars_of <- function(...) stars::st_as_stars(list(v = matrix(1:20, 5)), dimensions = stars::st_dimensions(...))
  uneven <- stars_of(x = c(0, 1, 3, 4, 8), y = 1:4 + 0, .raster = c("x", "y"))
  mirrored <- stars_of(x = 5:1 + 0, y = 1:4 + 0, .raster = c("x", "y"))
  for (x in list(regular, regular[, 2:4, 2:4], aperm(regular), uneven, mirrored, sf::st_transform(regular, 3035))) {
    cells <- raster_frame(x)
    wanted <- as.data.frame(x, center = TRUE)
    expect_equal(cells[order(cells[[1]]), c("x", "y")], wanted[order(wanted[[3]]), c("x", "y")], ignore_attr = TRUE)
    expect_equal(raster_frame(as_raster(cells[[1]], x)), cells, ignore_attr = TRUE)
  }
  expect_null(regular_layout(uneven))
})

test_that("what is wrong with a raster is named", {
  needs("stars", "terra")
  layers <- terra::rast(array(noise(60), c(5, 6, 2)), crs = "EPSG:32119")
  cube <- stars::st_as_stars(sf::st_as_sf(data.frame(x = 1:30, y = 1, v = 1:30), coords = 1:2))
  weights <- grid_weights(5, 6)
  expect_messages(
    moran.test(layers, weights), moran.test(stars::st_as_stars(layers), weights), moran.test(cube, weights),
    moran.test(terra::rast(layers[[1]]), weights), moran.test(cover_raster(), grid_weights(6, 9)),
    moran.test(terra::rast(nrows = 5, ncols = 6, vals = 1:30), weights), raster_sites(volcano, TRUE),
    raster_sites(volcano * NA), raster_model(height ~ 1, volcano), raster_nsim(raster_sites(diag(501))$points)
  )
})
