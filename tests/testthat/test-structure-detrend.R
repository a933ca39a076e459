test_that("residuals are those of a polynomial, wherever the origin is", {
  for (degree in 1:4) {
    wanted <- unname(residuals(lm(nc$rate ~ poly(nc_xy, degree = degree))))
    expect_equal(detrend(nc$rate, nc_xy + 5e9, degree), wanted)
  }
  expect_equal(detrend(c(1, NA, 2, 6), 1:4, 0), c(-2, NA, -1, 3))
  expect_equal(detrend(c(1, 3, 2, 6), cbind(1:4, 7)), unname(residuals(lm(c(1, 3, 2, 6) ~ I(1:4)))))
  expect_refusal(detrend(1:5, scatter(5), 2), "degree")
})
