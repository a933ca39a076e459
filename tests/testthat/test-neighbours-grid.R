test_that("grids match spdep", {
  needs("spdep", "sp")
  for (type in c("rook", "queen")) {
    for (arguments in list(list(4, 7), list(5, 3, torus = TRUE), list(3, 5, legacy = TRUE), list(1, 6))) {
      arguments$type <- type
      expect_equal(do.call(cell2nb, arguments), do.call(spdep::cell2nb, arguments), ignore_attr = c("call", "ncomp"))
    }
  }
  expect_equal(links(cell2nb(sp::GridTopology(c(0, 0), c(1, 1), c(4, 2)))), links(cell2nb(2, 4)))
})

test_that("bishops move on diagonals, and a narrow torus repeats no link", {
  expect_equal(links(cell2nb(2, 3, "bishop")), list(5, c(4, 6), 5, 2, c(1, 3), 2))
  expect_equal(links(cell2nb(1, 2, torus = TRUE)), list(2, 1))
  expect_refusal(cell2nb(1e6, 1e6), "nrow")
})
