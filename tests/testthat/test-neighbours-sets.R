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

test_that("differences and complements are spdep's", {
  skip_if_not_installed("spdep", "1.4")
  band <- quietly(dnearneigh(scatter(25), 0, 0.15))
  near <- quietly(knn2nb(knearneigh(scatter(25), 2)))
  for (pair in list(list(band, near), list(near, band), list(band, band))) {
    compare <- function(diff) list(capture.output(nb <- quietly(diff(pair[[1]], pair[[2]], verbose = TRUE))), nb)
    expect_equal(compare(diffnb), compare(spdep::diffnb))
    expect_equal(complement.nb(pair[[1]]), spdep::complement.nb(pair[[1]]), ignore_attr = "call")
  }
})

test_that("a list and its complement make up every link", {
  nb <- cell2nb(3, 4)
  expect_equal(links(diffnb(nb, complement.nb(nb))), rep(list(1:12), 12))
})
