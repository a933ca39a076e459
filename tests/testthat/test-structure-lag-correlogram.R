test_that("correlograms and their printouts match spdep", {
  needs("spdep")
  x <- nc$nonwhite
  for (method in c("corr", "I", "C")) {
    ours <- sp.correlogram(nc_nb, x, 4, method, style = "B")
    theirs <- spdep::sp.correlogram(nc_nb, x, 4, method, style = "B")
    expect_equal(ours, theirs)
    expect_equal(capture.output(print.spcor(ours, "holm")), capture.output(spdep:::print.spcor(theirs, "holm")))
  }
  expect_picture("lags", function() plot.spcor(sp.correlogram(nc_nb, x, 6, "I")))
})

test_that("lags beyond the map are left out by name", {
  expect_warning(result <- sp.correlogram(cell2nb(4, 4), sin(1:16), 8, "I", zero.policy = TRUE), "7, 8")
  expect_equal(nrow(result$res), 6)
  expect_refusal(sp.correlogram(cell2nb(4, 4), sin(1:16), 6, "I"), "order 5", "zero.policy")
})
