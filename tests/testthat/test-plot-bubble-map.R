test_that("residuals are mapped, with their gaps in place", {
  fit <- lm(replace(rate, 2, NA) ~ nonwhite, nc)
  sites <- bubble_map(fit, nc_xy, plot = FALSE)$sites
  expect_equal(sites$x[1], nc$east[-2][which.max(abs(residuals(fit)))])
  expect_picture("bubbles", function() bubble_map(fit, nc))
})

test_that("a glm's residuals are its deviance residuals", {
  fit <- glm(replace(sids74, 2, NA) ~ offset(log(births74)), poisson, nc, na.action = na.exclude)
  expect_equal(sort(bubble_map(fit, nc_xy, plot = FALSE)$sites$value), sort(unname(residuals(fit))))
})

test_that("the legend holds possible values, on each side of the centre, and stays on the page", {
  needs("ggplot2")
  for (x in list(nc$births74 * 1000, nc$nonwhite, nc$sids74, noise(100) / 1e6, 1e6 + noise(100), rep(0:1, 50))) {
    for (centre in c(0, signif(median(x), 8))) {
      bubbles <- bubble_map(x, nc_xy, centre, plot = FALSE)
      keys <- bubbles$keys + centre
      expect_true(all(keys >= min(x) & keys <= max(x)))
      if (all(x == round(x))) expect_equal(keys, round(keys))
      if (max(x) > centre) expect_gt(max(keys), centre)
    }
    expect_legible(drawn_text(drawn_svg(function() bubble_map(x, nc_xy, centre), 4, 2.5)), 4, 2.5)
  }
  bubbles <- bubble_map(noise(100), nc_xy, plot = FALSE)
  plot <- ggplot2::autoplot(bubbles)
  expect_true(all(bubbles$keys %in% drawn_text(drawn_svg(plot))$text))
  size <- ggplot2::layer_data(plot)$size
  expect_equal(size^2 / size[1]^2, abs(bubbles$sites$value / bubbles$sites$value[1]))
})
