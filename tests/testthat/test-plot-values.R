test_that("colours run from the lowest value to the highest, or evenly about a centre", {
  scale <- value_scale(c(-1, 0, NA, 3))
  expect_equal(scale$codes[c(1, 3, 4)], c(1, NA, 127))
  expect_equal(value_scale(c(-1, 0, 3), centre = 0)$codes[2:3], c(64, 127))
  expect_equal(value_scale(c(-5, 9), limits = c(0, 1))$codes, c(1, 127))
  for (constant in c(0, -7)) expect_equal(value_scale(constant)$codes, 64)
})

test_that("values are mapped with a legend that fits", {
  needs("ggplot2")
  for (map in list(as_map(nc), as_map(nc_xy), as_map(grid_weights(10, 10)))) {
    values <- replace(nc$births74, 3, NA)
    for (figure in list(function() draw_values(map, values, "Births", "1974"), ggplot_values(map, values, "Births"))) {
      text <- drawn_text(drawn_svg(figure))
      expect_true(all(c("Births", "5,000", "20,000") %in% text$text))
      expect_legible(text)
    }
  }
})
