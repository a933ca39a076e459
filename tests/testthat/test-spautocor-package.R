exports <- sort(getNamespaceExports("spautocor"), method = "radix")

test_that("released functions keep their arguments, in order, with their defaults", {
  released <- readLines(test_path("fixtures", "signatures.txt"))
  current <- vapply(
    exports,
    function(name) paste0(name, sub("^function (.*) NULL$", "\\1", gsub("\\s+", " ", deparse1(args(name))))),
    ""
  )
  expect_setequal(sub("\\(.*", "", released), exports)
  # A signature may grow at its end only.
  kept <- startsWith(current[sub("\\(.*", "", released)], sub("\\)$", "", released))
  expect_equal(released[!kept], character())
})

test_that("objects saved by the first release still work", {
  withr::local_pdf(NULL)
  saved <- readRDS(test_path("fixtures", "objects-1.rds"))
  x <- saved$x
  for (weights in saved[c("listw", "compact_weights", "grid_weights")]) {
    expect_same_test(moran.test(x, weights), saved$htest)
  }
  expect_equal(links(knn2nb(saved$knn)), links(knn2nb(knearneigh(saved$xy, 3))))
  expect_equal(links(sn2listw(saved$spatial.neighbour, "W")$neighbours), links(saved$nb))
  for (result in saved[c("localmoran", "localG", "localC", "local_jc_uni")]) {
    expect_length(quietly(local_map(result, saved$xy))$cluster, 64)
  }
  expect_equal(pseudo_p(saved$mc.sim), mean(saved$mc.sim$res >= saved$mc.sim$statistic))
  expect_equal(fit_variogram(saved$semivariogram, "Sph"), saved$variogram_model, tolerance = 1e-5)
  expect_equal(
    confint(saved$spatial_lm),
    confint(spatial_lm(x ~ saved$xy[, 1], NULL, saved$listw)),
    tolerance = 1e-5,
    ignore_attr = TRUE
  )
  expect_output(print(summary(saved$spatial_gls)), "Covariance")
  for (object in saved) expect_gt(length(capture.output(print(object))), 0)
  for (object in saved[c("spcor", "distance_correlogram", "semivariogram_cloud", "autocor_check")]) {
    expect_silent(plot(object))
  }
  expect_silent(plot(saved$cross_variogram, saved$coregionalization))
  expect_equal(links(read.gal(test_path("fixtures", "grid-1.gal"))), links(saved$nb))
  expect_equal(links(read.gwt2nb(test_path("fixtures", "grid-1.gwt"))), links(saved$nb))
})
