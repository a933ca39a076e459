test_that("pseudo_p() counts the draws in the tail of the test", {
  withr::local_seed(3)
  x <- rnorm(100)
  moran <- moran.mc(x, nc_lw, 199)
  geary <- geary.mc(x, nc_lw, 199)
  expect_equal(pseudo_p(moran), (sum(moran$res[1:199] >= moran$statistic) + 1) / 200)
  expect_equal(pseudo_p(geary), (sum(geary$res[1:199] <= geary$statistic) + 1) / 200)
  expect_equal(pseudo_p(moran) + pseudo_p(moran, "less"), 201 / 200)
  expect_length(pseudo_p(joincount.mc(x > 0, nc_lw, 19)), 2)
})

test_that("the draws are plotted as a density", {
  announce_snapshot_file(name = "simulation.svg")
  skip_if(getRversion() < "4.4.0", "density() used a coarser grid")
  moran <- withr::with_seed(3, moran.mc(rnorm(100), nc_lw, 199))
  expect_picture("simulation", function() plot.mc.sim(moran))
})
