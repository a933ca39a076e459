test_that("a variable is taken in the shapes that people hold it in", {
  want <- moran.test(nc$rate, nc_lw)$statistic
  shapes <- list(
    scale(nc$rate),
    data.frame(nc$rate),
    I(nc$rate),
    ts(nc$rate),
    array(nc$rate),
    as.difftime(nc$rate, units = "days")
  )
  for (shape in shapes) expect_equal(moran.test(shape, nc_lw)$statistic, want)
  expect_equal(joincount.multi(nc$rate > 2, nc_lw), joincount.multi(factor(nc$rate > 2), nc_lw))
  expect_refusal(moran.test(nc_xy, nc_lw), "2 columns", "autocor_screen")
  expect_refusal(moran.test(nc$name, nc_lw), "joincount")
  needs("sf")
  expect_equal(moran.test(nc["rate"], nc_lw)$statistic, want)
})
