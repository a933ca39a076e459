cells <- replace(volcano[1:20, 1:15], c(3, 50), NA)
result <- localG(cells, grid_weights(cells, type = "queen", self = TRUE), na.action = na.omit)

test_that("classes go back to their cells, past the masked ones", {
  classes <- quietly(hotspot(result, cutoff = 0.05))
  wanted <- replace(rep(NA, 300), which(!is.na(t(cells))), as.character(classes))
  expect_setequal(wanted, c(NA, "High", "Low"))
  expect_equal(as.character(t(as_raster(classes, cells)$cluster)), wanted)
  expect_equal(as.character(t(as_raster(wanted, cells)$cluster)), wanted)
  needs("terra", "stars")
  raster <- terra::rast(cells, crs = "EPSG:32119")
  for (template in list(raster, stars::st_as_stars(raster))) {
    mapped <- as_raster(classes, template)
    expect_s3_class(raster_layers(mapped)$cluster, "factor")
    expect_equal(as.character(raster_layers(mapped)$cluster), wanted)
    expect_true(all(is.na(raster_layers(as_raster(factor(rep(NA, 300)), template))$cluster)))
  }
})

test_that("each column of a table is a layer", {
  table <- data.frame(z = noise(300), cluster = gl(2, 150, labels = c("Hot", "Not significant")))
  layers <- as_raster(structure(table, class = c("local_clusters", "data.frame")), cells)
  expect_equal(lapply(layers, function(layer) `dim<-`(t(layer), NULL)), as.list(table))
})

test_that("a result that does not fit its template is refused", {
  expect_messages(as_raster(result, volcano), as_raster(1:5, cells), as_raster(result, 1:300), as_raster(list(), cells))
})
