test_that("a series matches its covariance matrix and its limits", {
  for (rho in c(-0.9, 0, 0.5, 0.9999999)) {
    expect_equal(effective_n(30, rho), 1 / mean(toeplitz(rho^(0:29))))
  }
  expect_equal(effective_n(1e12, 0.7) / 1e12, 0.3 / 1.7)
  expect_equal(effective_n(1e12, 0.7, "innovation") / 1e12, 0.09)
})

test_that("a map matches its covariance matrix, at any size", {
  for (n in c(80, 1010)) {
    listw <- nb2listw(quietly(knn2nb(knearneigh(scatter(n), 4))))
    spread <- solve(diag(n) - 0.8 * listw2mat(listw))
    expect_equal(effective_n(listw, 0.8, "innovation"), n^2 / sum(colSums(spread)^2))
    expect_equal(effective_n(listw, 0.8), n * sum(spread^2) / sum(colSums(spread)^2), tolerance = 1e-7)
  }
})
