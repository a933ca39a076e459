row_of_boxes <- function(crs, scale = 1) {
  sf::st_set_crs(sf::st_sfc(box(0, 0, 1, 1), box(1, 0, 2, 1), box(2, 0, 3, 1)) * scale, crs)
}

engineering_crs <- function(name, unit) {
  axis <- function(label, order) sprintf("AXIS[\"%s\",unspecified,ORDER[%d],LENGTHUNIT[%s]]", label, order, unit)
  sf::st_crs(sprintf("ENGCRS[\"%s\",EDATUM[\"Unknown\"],CS[Cartesian,2],%s,%s]", name, axis("x", 1), axis("y", 2)))
}

test_that("Columbus, read from its file, has its published links and Moran's I", {
  columbus <- read_shapes("columbus")
  nb <- poly2nb(columbus)
  expect_equal(sum(card(nb)), 236)
  expect_equal(moran.test(columbus$CRIME, nb2listw(nb))$estimate[[1]], 0.500188557)
})

test_that("an unknown, zero or missing unit never gives a snap that links areas apart", {
  needs("sf")
  unknown <- list(
    sf::NA_crs_, engineering_crs("Site grid", "\"unknown\",0"),
    engineering_crs("Undefined Cartesian SRS", "\"Meter\",1")
  )
  for (crs in unknown) {
    nb <- poly2nb(row_of_boxes(crs, 0.001))
    expect_equal(links(nb), list(2L, c(1L, 3L), 2L))
    expect_equal(attr(nb, "snap"), sqrt(.Machine$double.eps))
  }
})

test_that("the unit is read from every form of CRS", {
  needs("sf", "sp", "terra")
  metres <- function(crs) read_crs(row_of_boxes(crs))$metres
  systems <- list(32631, 2263, "+proj=utm +zone=31 +units=km", "EPSG:7415")
  expect_equal(vapply(systems, metres, 0), c(1, 1200 / 3937, 1000, 1))
  expect_equal(read_crs(row_of_boxes(4326))[1:2], list(longlat = TRUE, metres = NA_real_))
  expect_equal(read_crs(quietly(sf::as_Spatial(row_of_boxes(2263))))$metres, 1200 / 3937)
  expect_true(is_longlat(quietly(sf::as_Spatial(row_of_boxes(4326)))))
  expect_equal(read_crs(terra::vect(row_of_boxes(2263)))$metres, 1200 / 3937)
  expect_true(is_longlat(terra::rast()))
  expect_equal(crs_unit("+proj=lcc +units=us-ft +no_defs"), 1200 / 3937)
  expect_equal(crs_unit("PROJCS[\"a\",GEOGCS[\"b\",UNIT[\"degree\",0.01745]],UNIT[\"foot\",0.3048]]"), 0.3048)
})

test_that("a layer saved with no CRS is not taken for degrees that it cannot be", {
  needs("sf")
  path <- tempfile(fileext = ".gpkg")
  quietly(sf::st_write(sf::st_sf(id = 1:3, row_of_boxes(NA, 1e5)), path, quiet = TRUE))
  layer <- quietly(sf::st_read(path, quiet = TRUE))
  expect_equal(read_crs(layer)[1:2], list(longlat = FALSE, metres = NA_real_))
})
