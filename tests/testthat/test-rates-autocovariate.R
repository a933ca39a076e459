test_that("the autocovariate matches spdep", {
  needs("spdep")
  xy <- scatter(80)
  z <- noise(80)
  for (type in c("one", "inverse", "inverse.squared")) {
    for (style in c("B", "W", "C")) {
      run <- function(autocovariate) quietly(autocovariate(z, xy, 0.12, type, TRUE, style))
      expect_equal(run(autocov_dist), run(spdep::autocov_dist))
    }
  }
  on_globe <- sf::st_as_sf(data.frame(xy + 40), coords = 1:2, crs = 4326)
  expect_equal(autocov_dist(z, on_globe, 40), quietly(spdep::autocov_dist(z, xy + 40, 40, longlat = TRUE)))
})

test_that("a radius with a unit is converted", {
  meuse <- sf::st_set_crs(meuse_points(), 28992)
  expect_equal(autocov_dist(meuse$zinc, meuse, in_units(0.5, "km")), autocov_dist(meuse$zinc, meuse, 500))
})

test_that("islands and coincident points are named", {
  xy <- cbind(c(0, 1, 1, 9), 0)
  expect_messages(
    autocov_dist(1:4, xy, 2), autocov_dist(1:4, xy, 2, "one", TRUE), autocov_dist(1:4, xy, 20),
    autocov_dist(c(1:3, NA), xy, 20)
  )
})
