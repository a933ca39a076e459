test_that("the bivariate Moran's I moves pairs together", {
  dense <- listw2mat(nc_lw)
  of_order <- function(i, x, y) sum(x[i] * dense %*% y[i]) / sum(x^2)
  for (scale in c(TRUE, FALSE)) {
    pair <- lapply(list(nc$rate, nc$nonwhite), function(values) c(scale(values, scale, scale)))
    result <- replay(moran_bv(nc$rate, nc$nonwhite, nc_lw, 20, scale))
    expect_equal(result$t0, of_order(1:100, pair[[1]], pair[[2]]))
    expect_equal(c(result$t), replay(replicate(20, of_order(sample(100), pair[[1]], pair[[2]]))))
  }
  expect_refusal(moran_bv(1:100, 1:99, nc_lw), "99")
})
