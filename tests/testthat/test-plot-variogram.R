test_that("variograms and models are drawn", {
  v <- with_threads(1, semivariogram(nonwhite ~ east + north, nc, alpha = c(0, 90), nsim = 39))
  expect_picture("directions", function() plot(v, variogram_model(0.02, "Sph", 150, 0.002)))
  several <- semivariogram(cbind(rate, nonwhite) ~ east, nc)
  expect_picture("coregionalization", function() plot(several, fit_lmc(several, variogram_model(1, "Sph", 150, 1))))
  expect_picture("shapes", variogram_shapes)
})
