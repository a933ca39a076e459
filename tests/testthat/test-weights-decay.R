test_that("distance weights match spdep", {
  needs("spdep", "sf")
  points <- sf::st_as_sf(as.data.frame(nc_xy / 50), coords = 1:2)
  for (case in list(c("idw", "raw"), c("exp", "W"), c("dpd", "S"), c("idw", "B"))) {
    weights <- function(make) unlist(make(nc_nb, points, case[1], case[2], alpha = 2, dmax = 3)$weights)
    expect_equal(weights(nb2listwdist), weights(spdep::nb2listwdist))
  }
})

test_that("weights end at dmax, and lon/lat is in metres", {
  nb <- cell2nb(1, 3)
  expect_equal(quietly(nb2listwdist(nb, cbind(c(0, 1, 9), 0), "dpd", alpha = 2, dmax = 2))$weights[[2]], c(0.5625, 0))
  expect_equal(1 / nb2listwdist(nb, cbind(0:2, 0), longlat = TRUE)$weights[[1]], 6378137 * pi / 180)
  expect_warning(listw <- nb2listwdist(nb, cbind(c(0, 0, 4), 0)), class = "spautocor_warning_zero_distance")
  expect_equal(listw$weights[[2]], c(0.25, 0.25))
})
