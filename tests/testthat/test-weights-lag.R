test_that("lags match spdep", {
  needs("spdep")
  for (map in test_maps()) {
    both <- cbind(map$x, replace(map$x, 4, NA))
    expect_equal(
      quietly(lag.listw(map$listw, both, TRUE, TRUE)),
      quietly(spdep::lag.listw(map$listw, both, TRUE, TRUE))
    )
  }
})

test_that("an island's lag follows the zero policy", {
  listw <- nb2listw(quietly(droplinks(cell2nb(1, 3), 3)), zero.policy = TRUE)
  expect_equal(lag.listw(listw, 1:3), c(2, 1, 0))
  expect_equal(quietly(lag.listw(listw, 1:3, zero.policy = FALSE)), c(2, 1, NA))
  expect_refusal(lag.listw(listw, c(1, NA, 3)), "row 2", "NAOK")
})
