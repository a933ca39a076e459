test_that("a series is stationary from its first value", {
  series <- withr::with_seed(1, simulate_ar1(4, 0.8, mean = 5, sd = 3, nsim = 20000))
  expect_equal(cov(t(series)), toeplitz(0.8^(0:3)) * 9 / 0.36, tolerance = 0.03)
  expect_equal(mean(series), 5, tolerance = 0.02)
  expect_refusal(simulate_ar1(10, 1), "above -1 and below 1")
})

test_that("a map solves its equation, for one-way links too", {
  for (listw in list(nc_lw, nb2listw(knn2nb(knearneigh(nc_xy, 4))))) {
    maps <- withr::with_seed(1, simulate_sar(listw, 0.7, mean = 2, nsim = 3)) - 2
    expect_equal(c(maps - 0.7 * lag.listw(listw, maps)), noise(300))
  }
  ends <- 1 / range(eigen(nb2mat(nc_nb, style = "B"))$values)
  expect_refusal(simulate_sar(nb2listw(nc_nb, style = "B"), 0.5), as_text(signif(ends, 6)))
  expect_refusal(simulate_sar(grid_weights(60, 60), -1), "above -1")
})
