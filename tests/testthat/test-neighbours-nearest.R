test_that("neighbours match spdep in the plane, on the ellipsoid and on the sphere", {
  needs("spdep", "sf", "sp")
  lonlat <- (scatter(200) - 0.5) * rep(c(360, 180), each = 200)
  expect_equal(knearneigh(scatter(200), 7)$nn, spdep::knearneigh(scatter(200), 7)$nn)
  expect_equal(knearneigh(lonlat, 5, longlat = TRUE)$nn, spdep::knearneigh(lonlat, 5, longlat = TRUE)$nn)
  points <- sf::st_as_sf(as.data.frame(lonlat), coords = 1:2, crs = 4326)
  for (x in list(points, sf::st_geometry(points), sp::SpatialPoints(lonlat), as.data.frame(lonlat))) {
    for (sym in c(FALSE, TRUE)) {
      expect_equal(links(knn2nb(knearneigh(x, 5), sym = sym)), links(spdep::knn2nb(spdep::knearneigh(x, 5), sym = sym)))
    }
  }
})

test_that("ties go to the lower row, in any dimension and unit", {
  for (dimension in c(1, 2, 3, 5)) {
    xy <- round(4 * scatter(90, dimension = dimension)) / 10
    distances <- unname(as.matrix(dist(xy))) + diag(Inf, 90)
    expect_equal(knearneigh(xy, 8)$nn, t(apply(distances, 1, order))[, 1:8])
    expect_equal(knearneigh(xy * 2^700, 8)$nn, knearneigh(xy * 2^-700, 8)$nn)
  }
})

test_that("the date line and the poles are no barrier", {
  xy <- cbind(c(179.9, -179.9, 170, 0, 180, 0), c(0, 0, 0, 89.9, 89.9, 80))
  expect_equal(c(knearneigh(xy, 1, longlat = TRUE)$nn), c(2, 1, 1, 5, 4, 4))
})

test_that("bad points are refused by row", {
  expect_refusal(knearneigh(cbind(c(1, 2, NA, 4), 1:4)), "Row 3")
  expect_refusal(knearneigh(cbind(5e5 + 1:9, 4e6), longlat = TRUE), "longlat")
  expect_refusal(knearneigh(scatter(5), 5), "`k`")
  expect_refusal(knearneigh(nc), "st_centroid")
  damaged <- knearneigh(scatter(9), 2)
  damaged$nn[4, 1] <- 77L
  expect_refusal(knn2nb(damaged), "Row 4", "77")
})

test_that("a fractional k is rounded down, with a warning", {
  expect_warning(found <- knearneigh(scatter(30), sqrt(10)), class = "spautocor_warning_fractional_k")
  expect_equal(found$nn, knearneigh(scatter(30), 3)$nn)
  expect_equal(quietly(compact_weights(scatter(30), k = 3.9)), compact_weights(scatter(30), k = 3))
})
