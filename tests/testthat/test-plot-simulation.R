test_that("autoplot() shows the draws, and the observed value apart from them", {
  needs("ggplot2")
  test <- with_threads(1, moran.mc(nc$nonwhite, nc_lw, 199))
  bars <- ggplot2::autoplot(test, "hist")
  expect_equal(sum(ggplot2::layer_data(bars, 1)$ymax), 199)
  expect_equal(ggplot2::layer_data(bars, 2)$xintercept, test$statistic[[1]])
  expect_equal(ggplot2::layer_data(ggplot2::autoplot(test), 1)$ymax, density(test$res[1:199])$y)
})
