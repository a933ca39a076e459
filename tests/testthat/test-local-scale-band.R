band_layer <- function(n = 80) {
  needs("sf")
  sf::st_as_sf(data.frame(scatter(n) * 1000, value = exp(noise(n))), coords = 1:2, crs = 32119)
}

test_that("scores match spdep, for points and polygons, and on the globe", {
  needs("spdep")
  skip_if_not_installed("spdep", "1.4")
  layer <- band_layer()
  nb <- quietly(dnearneigh(layer, 0, 220))
  for (listw in list(
    nb2listw(nb, style = "B", zero.policy = TRUE),
    quietly(nb2listw(nb, lapply(nbdists(nb, layer), function(d) 1 - d / 300), "B", zero.policy = TRUE))
  )) {
    expect_equal(localGS(layer, listw, 50, 250, "value"), quietly(spdep::localGS(layer, listw, 50, 250, "value")))
  }
  areas <- sf::st_sf(rate = nc$rate, geometry = sf::st_transform(sf::st_geometry(nc), 32119))
  binary <- nb2listw(nc_nb, style = "B")
  expected <- quietly(spdep::localGS(areas, binary, 1e4, 1.2e5, "rate"))
  expect_equal(localGS(areas, binary, 1e4, 1.2e5, "rate"), expected)
  expect_equal(localGS(nc, binary, 10, 120, "rate"), expected, tolerance = 0.01)
})

test_that("scores do not depend on the order of the rows, the origin of the values or the unit of the band", {
  layer <- band_layer()
  run <- function(layer, dmin = 50, dmax = 250) {
    localGS(layer, nb2listw(include.self(dnearneigh(layer, 0, 300)), style = "B"), dmin, dmax, "value")
  }
  expected <- run(layer)
  expect_equal(rev(run(layer[80:1, ])), expected)
  layer$value <- layer$value + 1e7
  expect_equal(run(layer), expected, tolerance = 1e-6)
  expect_equal(run(layer, in_units(0.05, "km"), in_units(0.25, "km")), run(layer))
})
