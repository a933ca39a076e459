projected_sites <- function(crs = 32631) {
  needs("sf")
  sf::st_as_sf(data.frame(4000 * scatter(60), z = noise(60)), coords = 1:2, crs = crs)
}

test_that("every distance with a unit is converted to the unit of the data", {
  for (unit in list(list(32631, 1000), list(2263, 1000 * 3937 / 1200))) {
    sites <- projected_sites(unit[[1]])
    nb <- knn2nb(knearneigh(sites, 5))
    results <- function(km) {
      quietly(list(
        links(dnearneigh(sites, km(0.1), km(0.6))), compact_weights(sites, d1 = km(0.1), d2 = km(1.2))$targets,
        semivariogram(z ~ 1, sites, cutoff = km(1.2), width = km(0.25))$gamma,
        semivariogram(z ~ 1, sites, boundaries = km(c(0.3, 0.9)))$gamma,
        distance_correlogram(sites$z, sites, km(c(0, 0.4, 1)), nsim = 0)$statistic,
        nb2listwdist(nb, sites, "dpd", dmax = km(2))$weights,
        attr(poly2nb(voronoi_cells(sites), snap = km(0.01)), "snap")
      ))
    }
    expect_equal(results(function(km) in_units(km, "km")), results(function(km) km * unit[[2]]))
  }
})

test_that("lon/lat distances convert to kilometres, and coordinates may carry their own unit", {
  needs("sf")
  seats <- sf::st_as_sf(data.frame(nc$lon, nc$lat, z = nc$nonwhite), coords = 1:2, crs = 4326)
  expect_equal(links(dnearneigh(seats, 0, in_units(6e4, "m"))), links(dnearneigh(seats, 0, 60)))
  expect_equal(semivariogram(z ~ 1, seats, cutoff = in_units(2e5, "m")), semivariogram(z ~ 1, seats, cutoff = 200))
  table <- data.frame(x = in_units(nc$east, "km"), y = in_units(1000 * nc$north, "m"), z = nc$nonwhite)
  expect_equal(links(dnearneigh(table[1:2], 0, in_units(5e4, "m"))), links(dnearneigh(nc_xy, 0, 50)))
  expect_equal(
    semivariogram(z ~ 1, table, ~ x + y, cutoff = in_units(99500, "m"))$gamma,
    semivariogram(nonwhite ~ 1, nc, ~ east + north, cutoff = 99.5)$gamma
  )
})

test_that("a unit that cannot be converted is refused", {
  sites <- projected_sites()
  expect_messages(
    dnearneigh(nc_xy, 0, in_units(50, "km")),
    dnearneigh(sites, 0, in_units(50, "s")),
    semivariogram(z ~ 1, projected_sites(NA), cutoff = in_units(1, "km")),
    distance_correlogram(sites$z, sites, in_units(2, "km"))
  )
})

test_that("the default cutoff does not depend on where 180 degrees falls", {
  for (span in c(10, 150, 300)) {
    lonlat <- scatter(50) * rep(c(span, 20), each = 50)
    cutoff_from <- function(west) {
      default_cutoff(as_points(cbind((lonlat[, 1] + west + 180) %% 360 - 180, lonlat[, 2]), TRUE))
    }
    expect_equal(vapply(c(100, 175, 179.9, -5), cutoff_from, 0), rep(cutoff_from(-170), 4))
  }
})
