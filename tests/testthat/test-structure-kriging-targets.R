field <- transform(simulated_field(50, 0.2, 0.1, 1), x = 1000 * x + 5e5, y = 1000 * y + 5e6)
field$wet <- sin(field$x / 300)
cells <- expand.grid(x = 5e5 + c(125, 375, 625, 875), y = 5e6 + c(750, 250))
cells$wet <- replace(sin(cells$x / 300), 3, NA)
model <- variogram_model(1, "Exp", 200, 0.1)
wanted <- function(...) predictions(quietly(kriging(z ~ wet + x, field, cells, model, ~ x + y, ...)))
as_layer <- function(table, crs = 32631) sf::st_as_sf(table, coords = c("x", "y"), crs = crs, remove = FALSE)

test_that("tables, sf and sp objects come back as their own kind", {
  table <- kriging(z ~ 1, field, cells[c(5, 2), ], model, ~ x + y)
  expect_named(table, c("x", "y", "var1.pred", "var1.var"))
  expect_equal(row.names(table), c("5", "2"))
  expect_equal(predictions(kriging(z ~ 1, field, as.matrix(cells[c(5, 2), 2:1]), model, ~ x + y)), predictions(table))
  needs("sf", "sp")
  layer <- quietly(kriging(z ~ wet + x, as_layer(field), as_layer(cells), model))
  expect_s3_class(layer, "sf")
  expect_equal(sf::st_geometry(layer), sf::st_geometry(as_layer(cells)))
  expect_equal(predictions(layer), wanted())
  sp::coordinates(field) <- ~ x + y
  sp::gridded(cells) <- ~ x + y
  pixels <- quietly(kriging(z ~ wet + x, field, cells, model))
  expect_s4_class(pixels, "SpatialPixelsDataFrame")
  expect_equal(predictions(pixels), wanted())
})

test_that("rasters come back as rasters, with their masked cells", {
  needs("sf", "terra", "stars")
  raster <- terra::rast(cells, type = "xyz", crs = "EPSG:32631")
  expect_silent(found <- kriging(z ~ wet + x, as_layer(field), raster, model))
  expect_equal(unname(terra::values(found)), wanted())
  expect_true(terra::compareGeom(found, raster))
  cube <- kriging(z ~ wet + x, as_layer(field), sf::st_set_crs(stars::st_as_stars(cells), 32631), model)
  expect_equal(cbind(c(cube$var1.pred), c(cube$var1.var)), wanted())
  renamed <- kriging(z ~ wet + east, transform(field, east = x, north = y), raster, model, ~ east + north)
  expect_equal(unname(terra::values(renamed)), wanted())
  places <- terra::vect(as_layer(cells))
  found <- quietly(kriging(z ~ wet + x, as_layer(field), places, model))
  expect_s4_class(found, "SpatVector")
  expect_equal(predictions(terra::values(found)), wanted())
  expect_named(terra::values(places), names(cells))
  gaps <- function(data, newdata, formula = z ~ 1) {
    which(is.na(terra::values(kriging(formula, data, newdata, model))[, 1]))
  }
  expect_equal(gaps(as_layer(field), raster), 3)
  expect_length(c(gaps(as_layer(field), terra::rast(raster)), gaps(raster, raster, wet ~ 1)), 0)
})

test_that("distances with units are converted, and systems that differ are refused", {
  needs("sf", "units")
  sites <- as_layer(field)
  targets <- as_layer(cells)
  km <- function(value) in_units(value, "km")
  found <- quietly(kriging(z ~ wet + x, sites, targets, model, maxdist = km(0.6), block = km(0.1)))
  expect_equal(predictions(found), wanted(maxdist = 600, block = 100))
  measured <- function(table, unit, size) transform(table, x = in_units(x / size, unit), y = in_units(y / size, unit))
  expect_equal(
    predictions(kriging(z ~ 1, measured(field, "m", 1), measured(cells, "km", 1000), model, ~ x + y)),
    predictions(kriging(z ~ 1, field, cells, model, ~ x + y))
  )
  fit <- quietly(fit_variogram(semivariogram(z ~ 1, sites), "Exp"))
  expect_equal(variogram_line(fit, in_units(1, "km")), variogram_line(fit, 1000))
  degrees <- sf::st_transform(sites, 4326)
  expect_messages(
    kriging(z ~ 1, sites, degrees, model),
    kriging(z ~ 1, sf::st_set_crs(sites, NA), degrees, model),
    kriging(z ~ 1, degrees, degrees, fit),
    kriging(z ~ 1, field, cells, model, ~ x + y, maxdist = in_units(1, "km")),
    kriging(z ~ 1, sites, sf::st_buffer(targets, 10), model),
    variogram_model(1, "Exp", in_units(1, "km")),
    variogram_line(model, dist_vector = in_units(1, "km")),
    fit_variogram(semivariogram(z ~ 1, sites), "Exp", fixed = list(range = in_units(1, "km")))
  )
})
