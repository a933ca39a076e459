test_that("bands match spdep", {
  needs("spdep", "sf")
  lonlat <- cbind(nc$lon, nc$lat)
  points <- sf::st_as_sf(as.data.frame(lonlat), coords = 1:2, crs = 4326)
  for (arguments in list(list(scatter(150), 0.05, 0.2), list(lonlat, 20, 80, longlat = TRUE), list(points, 0, 70))) {
    expect_equal(links(quietly(do.call(dnearneigh, arguments))), links(quietly(do.call(spdep::dnearneigh, arguments))))
  }
  expect_equal(
    links(dnearneigh(points, 0, sf::st_distance(points)[1, 50])),
    links(dnearneigh(points, 0, as.double(sf::st_distance(points)[1, 50]) / 1000))
  )
})

test_that("each bound is open or closed as asked", {
  first <- function(bounds) quietly(dnearneigh(cbind(0:3, 0), 1, 3, bounds = bounds))[[1]]
  expect_equal(lapply(list(c("GE", "LE"), c("GT", "LE"), c("GE", "LT")), first), list(2:4, 3:4, 2:3))
})

test_that("a band as wide as the largest nearest distance leaves no island", {
  for (seed in 1:10) {
    for (longlat in c(FALSE, TRUE)) {
      xy <- 50 * scatter(40, seed)
      widest <- max(unlist(nbdists(quietly(knn2nb(knearneigh(xy, 1, longlat))), xy, longlat)))
      expect_true(all(card(quietly(dnearneigh(xy, 0, widest, longlat = longlat))) > 0))
    }
  }
})

test_that("the limit on links is adjustable, and names the argument", {
  withr::local_options(spautocor.max_links = 1000)
  expect_refusal(dnearneigh(scatter(100), 0, 2), "d2", "spautocor.max_links")
  expect_refusal(knearneigh(scatter(100), 20), "`k`")
  expect_refusal(dnearneigh(scatter(9), 2, 1), "d2")
})
