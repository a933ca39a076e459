test_that("set operations are those of each row", {
  a <- quietly(dnearneigh(nc_xy, 0, 22))
  b <- knn2nb(knearneigh(nc_xy, 4))
  by_row <- function(operation) {
    Map(function(i, j) c(sort(setdiff(operation(i, j), 0)), 0)[seq_len(max(1, sum(operation(i, j) > 0)))], a, b)
  }
  expect_equal(links(union.nb(a, b)), by_row(union))
  expect_equal(links(quietly(intersect.nb(a, b))), by_row(intersect))
  expect_equal(links(quietly(setdiff.nb(a, b))), by_row(setdiff))
  expect_refusal(union.nb(a, cell2nb(10, 10)), "region ids")
  expect_refusal(union.nb(a, cell2nb(3, 3)), "length")
})
