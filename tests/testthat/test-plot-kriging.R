field <- simulated_field(40, 0.2, 0.1, 1)
model <- variogram_model(1, "Exp", 0.2, 0.1)
surface <- kriging(z ~ 1, field, expand.grid(x = 0:9 / 9, y = 0:7 / 7), model, ~ x + y)
checked <- kriging_cv(z ~ 1, field, model, ~ x + y)

test_that("predictions are drawn beside their standard errors, and a cross-validation in three views", {
  picture <- kriging_map(surface, plot = FALSE)
  expect_equal(picture$map$size, c(8, 10))
  expect_equal(picture$error$values^2, surface$var1.var)
  expect_true(all(c("Prediction", "Standard error") %in% drawn_text(drawn_svg(function() plot(surface)))$text))
  expect_picture("validation", function() plot(checked))
  expect_messages(kriging_map(field), kriging_map(surface[-1]), kriging_map(surface, "variance"))
})

test_that("autoplot() draws each view", {
  needs("ggplot2")
  drawn <- function(...) ggplot2::ggplot_build(ggplot2::autoplot(...))
  expect_equal(drawn(surface, "error")$plot$layers[[1]]$data$value, sqrt(surface$var1.var))
  expect_equal(drawn(checked)$data[[2]][c("x", "y")], checked[c("var1.pred", "observed")], ignore_attr = TRUE)
  expect_equal(drawn(checked, "quantiles")$data[[2]]$y, sort(checked$zscore))
  expect_equal(nrow(drawn(checked, "map")$data[[1]]), 40)
})
