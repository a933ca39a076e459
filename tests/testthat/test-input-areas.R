centre_of <- function(...) c(as_points(sf::st_sfc(..., crs = 4326), centroids = TRUE)$coords) %% 360

test_that("a centroid does not depend on where 180 degrees falls", {
  needs("sf")
  expect_equal(centre_of(box(179, 0, -177, 2)), c(181, 1))
  expect_equal(centre_of(box(-177, 0, 179, 2)), c(181, 1))
  expect_equal(centre_of(box(357, 0, 1, 2)), c(359, 1))
  cut <- sf::st_multipolygon(list(box(179, 0, 180, 2), box(10, 0, 13.5, 2), box(-180, 0, -177, 2)))
  expect_equal(centre_of(cut), c(181, 1))
  apart <- sf::st_multipolygon(list(box(179, 5, 180, 7), box(-180, 0, -177, 2)))
  expect_equal(centre_of(apart), c(181.5, 1))
  expect_equal(centre_of(box(-180, 10, 180, 20)), c(0, 15))
  expect_equal(centre_of(sf::st_polygon(list(cbind(c(0, 120, -120, 0), 80)))), c(0, 90))
})

test_that("terra's vectors serve as geometry", {
  needs("sf", "terra")
  areas <- terra::vect(nc)
  expect_equal(links(poly2nb(areas)), links(nc_nb))
  seats <- sf::st_as_sf(data.frame(nc$lon, nc$lat, z = nc$nonwhite), coords = 1:2, crs = 4326)
  expect_equal(knearneigh(terra::vect(seats), 3)$nn, knearneigh(seats, 3)$nn)
  expect_equal(semivariogram(z ~ 1, terra::vect(seats)), semivariogram(z ~ 1, seats))
  expect_equal(detrend(areas[, "nonwhite"], areas), detrend(nc$nonwhite, nc))
})

test_that("curved polygons and rasters are named as what they are", {
  needs("sf", "stars")
  parcels <- sf::st_as_sfc(c("MULTISURFACE(((0 0,1 0,1 1,0 0)))", "MULTISURFACE(((1 0,2 0,1 1,1 0)))"))
  expect_equal(links(poly2nb(parcels)), list(2L, 1L))
  ponds <- sf::st_as_sfc(sprintf("CURVEPOLYGON(CIRCULARSTRING(0 0,%d 0,0 0))", c(-2, 2)), crs = 32631)
  cells <- stars::st_as_stars(volcano)
  expect_messages(poly2nb(ponds), detrend(1:2, ponds), poly2nb(cells), knearneigh(cells))
  sf::st_write(ponds, path <- tempfile(fileext = ".gpkg"), quiet = TRUE)
  expect_equal(links(poly2nb(sf::st_read(path, type = 6, quiet = TRUE))), list(2L, 1L))
})
