test_that("links are drawn over a map, with islands marked", {
  expect_picture("links", function() plot.nb(quietly(droplinks(nc_nb, 50)), nc))
  expect_picture("arrows", function() {
    plot.listw(nb2listw(knn2nb(knearneigh(scatter(12), 3))), scatter(12), arrows = TRUE)
  })
  expect_refusal(plot.nb(nc_nb, scatter(5)), "5 rows")
})

test_that("the first two columns of a table are the coordinates", {
  wanted <- drawn_svg(function() plot.nb(nc_nb, nc_xy))
  expect_equal(drawn_svg(function() plot.nb(nc_nb, data.frame(nc_xy, name = nc$name))), wanted)
  expect_equal(drawn_svg(function() plot.nb(nc_nb, cbind(nc_xy, NA, 1, 2))), wanted)
  expect_equal(drawn_svg(function() plot.nb(nc_nb, nc_xy, arrows = TRUE)), wanted)
})

test_that("autoplot() draws each link once, and marks the islands", {
  needs("ggplot2")
  nb <- quietly(droplinks(nc_nb, 50))
  plot <- ggplot2::autoplot(nb2listw(nb, zero.policy = TRUE), nc_xy)
  pairs <- which(nb2mat(nb, zero.policy = TRUE) > 0 & upper.tri(diag(100)), arr.ind = TRUE)
  lines <- ggplot2::layer_data(plot, 1)
  expect_setequal(paste(lines$x, lines$yend), paste(nc$east[pairs[, 1]], nc$north[pairs[, 2]]))
  expect_equal(nrow(lines), nrow(pairs))
  expect_equal(ggplot2::layer_data(plot, 3)$x, nc$east[50])
  nearest <- quietly(knn2nb(knearneigh(nc_xy, 2)))
  expect_equal(nrow(ggplot2::layer_data(ggplot2::autoplot(nearest, nc, arrows = TRUE), 2)), 200)
})
