test_that("weights damaged by hand are refused, not trusted", {
  damage <- function(part, row, value) {
    listw <- grid(6)
    listw[[part]][[row]] <- value
    moran.test(1:36, listw)
  }
  expect_refusal(damage("neighbours", 1, c(2L, 4000L)), "Row 1", "4000")
  expect_refusal(damage("neighbours", 1, c(2, 2.5)), "2.5")
  expect_refusal(damage("neighbours", 1, c(2L, 2L)), "more than once")
  expect_refusal(damage("neighbours", 1, c(2L, NA)), "Row 1")
  expect_refusal(damage("neighbours", 1, c("2", "7")), "not a numeric")
  expect_refusal(damage("weights", 29, 1), "Row 29", "5:5")
  expect_refusal(damage("weights", 1, c(1, NaN)), "missing or infinite")
  expect_refusal(moran.test(1:36, cell2nb(6, 6)), "nb2listw")
})

test_that("rows out of order give the same test", {
  listw <- nb2listwdist(knn2nb(knearneigh(nc_xy, 5)), nc_xy)
  turned <- listw
  turned$neighbours[] <- lapply(listw$neighbours, rev)
  turned$weights[] <- lapply(listw$weights, rev)
  expect_same_test(moran.test(nc$rate, turned), moran.test(nc$rate, listw))
})
