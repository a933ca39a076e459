test_that("columns are named and ids are compared as in spdep", {
  needs("spdep")
  table <- data.frame(a = 1:3, b = c(0.5, 2, 9), row.names = c("x", "y", "z"))
  listw <- nb2listw(dnearneigh(cbind(1:3, 0), 0, 1, row.names = c("x", "y", "z")))
  for (data in list(table, as.matrix(table), table[3:1, ])) {
    expect_equal(spNamedVec("b", data), spdep::spNamedVec("b", data))
    expect_equal(spNamedVec(1, data), spdep::spNamedVec(1, data))
    expect_equal(chkIDs(data, listw), spdep::chkIDs(data, listw))
    expect_equal(chkIDs(spNamedVec(1, data), listw$neighbours), spdep::chkIDs(data, listw))
  }
})

test_that("an sf object gives its column without the geometry", {
  expect_equal(spNamedVec("births74", nc), setNames(nc$births74, row.names(nc)))
})
