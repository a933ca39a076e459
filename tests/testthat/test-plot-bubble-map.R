test_that("residuals are mapped, with their gaps in place", {
  fit <- lm(replace(rate, 2, NA) ~ nonwhite, nc)
  sites <- bubble_map(fit, nc_xy, plot = FALSE)$sites
  expect_equal(sites$x[1], nc$east[-2][which.max(abs(residuals(fit)))])
  expect_picture("bubbles", function() bubble_map(fit, nc))
})
