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
  layers <- terra::rast(array(noise(60), c(5, 6, 2)))
  expect_equal(
    autocor_screen(layers, grid_weights(5, 6))$statistic[2],
    moran.test(layers[[2]], grid_weights(5, 6))$estimate[[1]]
  )
})
