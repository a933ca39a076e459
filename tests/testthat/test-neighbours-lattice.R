test_that("cells are linked to those one step away, in any dimension", {
  for (d in list(5, 1, c(4, 3, 2), c(2, 1, 3), c(3, 2, 2, 3))) {
    for (queen in c(TRUE, FALSE)) {
      steps <- as.matrix(dist(expand.grid(lapply(d, seq_len)), if (queen) "maximum" else "manhattan"))
      found <- lapply(grid2nb(d = d, queen = queen, self = TRUE), sort)
      expect_equal(found, lapply(seq_len(prod(d)), function(cell) unname(which(steps[cell, ] <= 1))))
      expect_equal(card(grid2nb(d = d, queen = queen)), lengths(found) - 1)
    }
  }
})

test_that("lists and tables are in spdep's order", {
  needs("spdep", "sp")
  skip_if_not_installed("spdep", "1.2-7")
  for (d in list(6, c(4, 3), c(3, 3, 3))) {
    for (queen in c(TRUE, FALSE)) expect_equal(grid2nb(d = d, queen = queen), spdep::grid2nb(d = d, queen = queen))
  }
  expect_equal(grid2nb(d = 4:3, nb = FALSE), spdep::grid2nb(d = 4:3, nb = FALSE))
  expect_equal(grid2nb(d = 4:3, queen = FALSE, nb = FALSE, self = TRUE), spdep::grid2nb(NULL, 4:3, FALSE, FALSE, TRUE))
  topology <- sp::GridTopology(c(0, 0), c(1, 1), c(4, 5))
  expect_equal(grid2nb(topology), spdep::grid2nb(topology))
  expect_equal(vi2mrc(8, 4, 3), spdep::vi2mrc(8, 4, 3))
  expect_equal(vi2mrc(1:12, 4, 3), arrayInd(1:12, 4:3), ignore_attr = TRUE)
})
