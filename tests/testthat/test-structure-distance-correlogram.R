test_that("each ring has the statistic of its binary weights", {
  for (longlat in c(FALSE, TRUE)) {
    xy <- if (longlat) cbind(nc$lon, nc$lat) else nc_xy
    ring <- nb2listw(
      quietly(dnearneigh(xy, 30, 60, longlat = longlat, bounds = c("GT", "LE"))),
      style = "B",
      zero.policy = TRUE
    )
    run <- function(statistic) {
      replay(distance_correlogram(nc$rate, xy, c(0, 30, 60), statistic, 39, "greater", longlat = longlat))[2, ]
    }
    simulated <- replay(moran.mc(nc$rate, ring, 39, adjust.n = FALSE))
    wanted <- c(Szero(ring) / 2, simulated$statistic, range(simulated$res[1:39]), pseudo_p(simulated))
    expect_equal(
      unlist(run("moran")[c("np", "statistic", "envelope.low", "envelope.high", "p.value")]),
      wanted,
      ignore_attr = TRUE
    )
    expect_equal(run("geary")$statistic, geary(nc$rate, ring, 100, 99, Szero(ring))$C)
  }
})

test_that("gaps, empty rings and bad breaks are dealt with", {
  expect_message(result <- distance_correlogram(replace(nc$rate, 7, NA), nc_xy, c(0, 1, 50), nsim = 19), "row 7")
  expect_equal(is.na(result$p.adjusted), c(TRUE, FALSE))
  expect_refusal(distance_correlogram(nc$rate, nc_xy, c(0, 1)), "No pair")
  expect_refusal(distance_correlogram(nc$rate, nc_xy, c(50, 0)), "increase")
  expect_picture("rings", function() plot(with_threads(1, distance_correlogram(nc$nonwhite, nc))))
})
