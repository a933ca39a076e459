test_that("the table matches spdep, and the slope is Moran's I", {
  needs("spdep")
  x <- nc$rate
  ours <- moran.plot(x, nc_lw, plot = FALSE)
  expect_equal(ours, spdep::moran.plot(x, nc_lw, plot = FALSE))
  expect_equal(coef(lm(wx ~ x, ours))[[2]], moran.test(x, nc_lw)$estimate[[1]])
  expect_equal(moran.plot(x, nc_lw, nc$nonwhite, plot = FALSE)$wx, lag.listw(nc_lw, nc$nonwhite))
  expect_picture("scatterplot", function() moran.plot(nc$rate, nc_lw, labels = nc$name))
})
