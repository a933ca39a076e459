test_that("names, functions and matrices give one statistic", {
  x <- noise(9)
  listw <- nb2listw(quietly(knn2nb(knearneigh(scatter(9), 3))))
  run <- function(similarity) withr::with_seed(1, cross_product_test(x, listw, similarity, 99))$res
  expect_equal(run("absolute"), run(dist(x)))
  expect_equal(run("squared"), run(function(a, b) (a - b)^2))
  lopsided <- function(a, b) a^2 * b
  expect_equal(run(lopsided)[100], sum(listw2mat(listw) * outer(x, x, lopsided)))
})

test_that("the exact p-value is that of all placements", {
  placements <- combn(9, 4, function(ones) sum(listw2mat(grid(3)) * as.matrix(dist(1:9 %in% ones))))
  result <- cross_product_test(c(0, 0, 0, 0, 1, 1, 0, 1, 1), grid(3), "absolute", alternative = "less", exact = TRUE)
  expect_equal(sort(result$res), sort(c(placements)))
  expect_equal(result$p.value, mean(placements <= result$statistic + 1e-9))
  expect_refusal(cross_product_test(1:16, grid(4), exact = TRUE), "10000000", "exact = FALSE")
  expect_refusal(cross_product_test(1:9, grid(3), function(a, b) 1), "Vectorize")
  expect_refusal(cross_product_test(1:9, grid(3), diag(2)), "2 rows", "9 regions", "a function")
})
