test_that("neighbours in a direction are spdep's", {
  needs("spdep")
  xy <- rbind(scatter(40), scatter(40)[1, ])
  cases <- list(
    list(max.dist = 0.4, tolerance = 30), list(tolerance = 5, rot.angle = 45), list(max.dist = 0.2, tolerance = 120),
    list(unit.angle = "radians", max.dist = 0.7, tolerance = pi / 8, rot.angle = -2)
  )
  for (case in cases) {
    build <- function(builder) quietly(do.call(builder, c(list(xy), case)))
    expect_equal(build(tolerance.nb), build(spdep::tolerance.nb), ignore_attr = "ncomp")
  }
  expect_equal(Rotation(xy, 0.7), spdep::Rotation(xy, 0.7))
})

test_that("both limits are included on a grid, at any turn", {
  xy <- as.matrix(expand.grid(1:5, 1:4)) / 10
  find <- function(...) links(quietly(tolerance.nb(xy, max.dist = sqrt(2) / 10, ...)))
  expect_equal(find(tolerance = 90), links(cell2nb(4, 5, "queen")))
  expect_equal(find(tolerance = 45, rot.angle = 90)[[7]], c(1, 3, 6, 8, 11, 13))
  expect_equal(find(tolerance = 0, rot.angle = 45)[[7]], c(1, 13))
})

test_that("the longest link may have a unit", {
  needs("sf")
  points <- sf::st_as_sf(data.frame(x = 0, y = c(0, 500, 1500, 4000)), coords = 1:2, crs = 32631)
  expect_equal(card(quietly(tolerance.nb(points, max.dist = in_units(1.2, "km"), tolerance = 1))), c(1, 2, 1, 0))
})
