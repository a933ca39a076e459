test_that("G and G* match spdep", {
  needs("spdep")
  for (listw in list(nc_lw, nb2listw(nc_nb, style = "B"), nb2listw(include.self(nc_nb), style = "B"))) {
    ours <- localG(nc$rate, listw)
    theirs <- spdep::localG(nc$rate, listw, return_internals = TRUE)
    expect_equal(c(ours), c(theirs))
    expect_equal(unname(attr(ours, "internals")[, 1:3]), unname(attr(theirs, "internals")[, 1:3]))
    expect_equal(c(localG(nc$rate + 1e7, listw)), c(ours))
  }
})

test_that("the draws of G and G* are those of sample()", {
  x <- nc$nonwhite
  first <- function(listw, ...) unname(attr(replay(localG_perm(x, listw, 99, ...)), "internals")[1, 2:3])
  moments <- function(draws) c(mean(draws), var(draws))
  picks <- function(count) replay(matrix(sample(x[-1], count * 99, TRUE), 99))
  star <- nb2listw(include.self(nc_nb), style = "B")
  expect_equal(first(nc_lw), moments(rowMeans(picks(3)) / sum(x[-1])))
  expect_equal(first(star), moments((x[1] + rowSums(picks(4)[, -1])) / sum(x)))
  expect_equal(first(star, fix_i_in_Gstar_permutations = FALSE), moments(rowSums(picks(4)) / sum(x)))
})

test_that("a lone event has no deviate, and centred values keep their direction", {
  expect_true(is.na(localG(c(1, numeric(8)), grid(3))[1]))
  p_values <- function(x) as.data.frame(localG_perm(x, nc_lw, 99, alternative = "greater", iseed = 1))$p_sim
  expect_equal(p_values(nc$nonwhite - 5), p_values(nc$nonwhite))
})

test_that("the tests by formula record the shape of a lag, for hotspot() to warn of", {
  skewed <- matrix(exp(2 * noise(900)), 30)
  for (test in c(localG, localmoran)) {
    expect_gt(attr(test(skewed, grid_weights(skewed)), "lag_shape")[["skewness"]], 1)
    expect_lt(attr(test(log(skewed), grid_weights(skewed)), "lag_shape")[["skewness"]], 0.1)
  }
})
