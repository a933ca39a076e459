crowded_chart <- function(...) {
  points <- data.frame(panel = rep(c("a", "a.b", "b"), each = 40), x = 1:40, y = 1, hollow = FALSE, label = 1001:1120)
  new_chart(points, free_y = TRUE, ...)
}

test_that("labels are thinned until none overprints another", {
  needs("ggplot2")
  for (figure in list(function() draw_chart(crowded_chart(), list()), ggplot_chart(crowded_chart()))) {
    text <- drawn_text(drawn_svg(figure))
    counts <- text[text$text %in% 1001:1120, ]
    expect_gt(nrow(counts), 9)
    expect_legible(counts)
  }
})

test_that("panels take the cells of a layout", {
  needs("ggplot2")
  chart <- crowded_chart(layout = matrix(c("a", "a.b", NA, "b"), 2))
  for (figure in list(function() draw_chart(chart, list()), ggplot_chart(chart))) {
    text <- drawn_text(drawn_svg(figure))
    titles <- text[match(c("a", "a.b", "b"), text$text), ]
    middle <- round((titles$left + titles$right) / 20)
    expect_equal(rank(middle), c(1.5, 1.5, 3))
    expect_equal(rank(titles$bottom), c(1, 2.5, 2.5))
  }
})
