test_that("the statistic and its draws match brute force", {
  for (scale in c(TRUE, FALSE)) {
    x <- c(scale(nc$rate, scale, scale))
    y <- c(scale(nc$nonwhite, scale, scale))
    result <- replay(localmoran_bv(nc$rate, nc$nonwhite, nc_lw, 99, scale, iseed = NULL))
    expect_equal(unname(result[, "Ibvi"]), x * lag.listw(nc_lw, y))
    draws <- replay(x[1] * rowMeans(matrix(sample(y[-1], 3 * 99, TRUE), 99)))
    folded <- (min(sum(draws >= result[1, 1]), sum(draws <= result[1, 1])) + 1) / 100
    expect_equal(unname(result[1, c(2, 3, 7)]), c(mean(draws), var(draws), folded))
  }
})
