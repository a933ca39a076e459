test_that("variograms and models are drawn", {
  v <- with_threads(1, semivariogram(nonwhite ~ east + north, nc, alpha = c(0, 90), nsim = 39))
  expect_picture("directions", function() plot(v, variogram_model(0.02, "Sph", 150, 0.002)))
  several <- semivariogram(cbind(rate, nonwhite) ~ east, nc)
  expect_picture("coregionalization", function() plot(several, fit_lmc(several, variogram_model(1, "Sph", 150, 1))))
  expect_picture("shapes", variogram_shapes)
})

test_that("the global envelope is drawn unless another is asked for", {
  v <- with_threads(1, semivariogram(nonwhite ~ 1, nc, nsim = 99))
  expect_equal(variogram_chart(v)$band$low, v$global.low)
  expect_equal(variogram_chart(v, envelope = "pointwise")$band$low, v$envelope.low)
  expect_null(variogram_chart(v, envelope = "none")$band)
  rings <- with_threads(1, distance_correlogram(nc$nonwhite, nc, nsim = 99))
  expect_equal(ring_chart(rings)$band$high, rings$global.high)
})

test_that("cross-variograms lie in a triangle, and each direction has its own line", {
  three <- semivariogram(cbind(a = rate, b = nonwhite, c = east) ~ 1, nc)
  expect_equal(variogram_chart(three)$layout, rbind(c("a", NA, NA), c("a.b", "b", NA), c("a.c", "b.c", "c")))
  model <- variogram_model(1, "Exp", 300, anis = c(90, 0.2))
  line <- variogram_chart(semivariogram(rate ~ 1, nc, ~ east + north, alpha = c(0, 90), tol.hor = 4), model)$line
  expect_equal(line$y, 1 - exp(-line$x / rep(c(60, 300), each = 200)))
  line <- model_chart(model)$line
  expect_equal(line$y, 1 - exp(-line$x / rep(c(300, 60), each = 200)))
})

test_that("a variogram map is drawn beside its model, without the cells that have few pairs", {
  map <- semivariogram(nonwhite ~ 1, nc, ~ east + north, cutoff = 300, width = 50, map = TRUE)
  model <- variogram_model(0.04, "Sph", 300, anis = c(60, 0.5))
  panels <- variogram_map_picture(map, model, 10)$panels
  expect_equal(panels[[1]]$values, replace(map$gamma, map$np < 10, NA))
  expect_true(all(c("Sample", "Model") %in% drawn_text(drawn_svg(function() plot(map, model)))$text))
  needs("ggplot2")
  expect_equal(nrow(ggplot2::ggplot_build(ggplot2::autoplot(map, model))$layout$layout), 2)
})
