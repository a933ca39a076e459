test_that("links are drawn over a map, with islands marked", {
  expect_picture("links", function() plot.nb(quietly(droplinks(nc_nb, 50)), nc))
  expect_picture("arrows", function() {
    plot.listw(nb2listw(knn2nb(knearneigh(scatter(12), 3))), scatter(12), arrows = TRUE)
  })
  expect_refusal(plot.nb(nc_nb, scatter(5)), "5 rows")
})
