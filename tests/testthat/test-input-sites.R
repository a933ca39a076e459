x <- noise(36) + rep(1:6, 6)

test_that("a refusal names the cause, the place and the way out", {
  expect_refusal(moran.test(x[-1], grid(6)), "35", "36")
  expect_refusal(moran.test(replace(x, 17, NA), grid(6)), "row 17", "5:3", "na.action")
  expect_refusal(geary.mc(replace(x, 23, -Inf), grid(6), 9), "row 23", "infinite")
  expect_refusal(moran.test(replace(x, c(30, 35), NA), grid(6), na.action = na.omit), "6:6", "zero.policy")
  expect_refusal(moran.mc(x, grid(6), 9, na.action = na.pass), "na.omit")
})

test_that("names are held against the region ids", {
  named <- setNames(x, attr(grid(6), "region.id"))
  expect_silent(moran.test(named, grid(6), spChk = TRUE))
  expect_warning(moran.test(rev(named), grid(6)), "order", class = "spautocor_warning")
  expect_refusal(moran.test(rev(named), grid(6), spChk = TRUE), "row 1")
  expect_refusal(moran.test(x, grid(6), spChk = TRUE), "no names")
})
