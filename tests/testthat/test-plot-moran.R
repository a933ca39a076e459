test_that("the table matches spdep, and the slope is Moran's I", {
  needs("spdep")
  x <- nc$rate
  ours <- moran.plot(x, nc_lw, plot = FALSE)
  expect_equal(ours, spdep::moran.plot(x, nc_lw, plot = FALSE))
  expect_equal(coef(lm(wx ~ x, ours))[[2]], moran.test(x, nc_lw)$estimate[[1]])
  expect_equal(moran.plot(x, nc_lw, nc$nonwhite, plot = FALSE)$wx, lag.listw(nc_lw, nc$nonwhite))
  expect_picture("scatterplot", function() moran.plot(nc$rate, nc_lw, labels = nc$name))
})

test_that("islands leave the slope of the line at Moran's I, and the table as spdep's", {
  needs("ggplot2")
  weights <- nb2listw(quietly(droplinks(nc_nb, seq(1, 100, 9))), zero.policy = TRUE)
  x <- 70 + nc$nonwhite
  moran <- moran.test(x, weights)$estimate[[1]]
  scatter <- moran_scatterplot(x, weights, plot = FALSE)
  expect_equal(scatter$slope, moran)
  expect_equal(ggplot2::layer_data(ggplot2::autoplot(scatter), 2)$slope, moran)
  expect_output(print(scatter), paste("Moran's I =", round(moran, 3)))
  expect_equal(drawn_svg(function() moran.plot(x, weights)), drawn_svg(function() plot(scatter)))
  expect_equal(moran.plot(x, weights, plot = FALSE)$wx, lag.listw(weights, x))
})

test_that("a slope that is not Moran's I is not called so", {
  expect_output(print(moran_scatterplot(nc$nonwhite, nb2listw(nc_nb, style = "B"), plot = FALSE)), "Slope")
  expect_output(print(moran_scatterplot(nc$nonwhite, nc_lw, nc$births74, plot = FALSE)), "Slope")
})

test_that("labels do not overprint", {
  needs("ggplot2")
  x <- c(noise(390), 6 + noise(10) / 5)
  scatter <- moran_scatterplot(x, grid(20), labels = paste("Region", 1:400), plot = FALSE)
  for (figure in list(function() plot(scatter), ggplot2::autoplot(scatter))) {
    text <- drawn_text(drawn_svg(figure))
    expect_gt(sum(startsWith(text$text, "Region")), 3)
    expect_legible(text)
  }
})
