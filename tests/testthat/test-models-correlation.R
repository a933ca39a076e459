# Dutilleul's formula on dense matrices, with the same classes of distance.
dense_sample_size <- function(x, y, xy) {
  n <- length(x)
  squared <- 0.9876543 * as.matrix(dist(xy))^2 / sum(apply(xy, 2, function(axis) diff(range(axis)))^2)
  fine <- findInterval(squared, sort(outer(c(1, 1.5), 2^(-63:0)))) + 1
  off <- c(row(squared) != col(squared))
  class <- merged_classes(tabulate(fine[off], 128), max(n, 60))[fine[off]]
  centred <- lapply(list(x, y), function(values) {
    z <- values - mean(values)
    correlations <- replace(diag(n), off, ave(tcrossprod(z)[off], class) / mean(z^2))
    sweep(correlations, 2, colMeans(correlations))
  })
  1 + sum(diag(centred[[1]])) * sum(diag(centred[[2]])) / sum(centred[[1]] * t(centred[[2]]))
}
waves <- function(xy, frequency, seed) {
  rowSums(cos(cbind(xy, 1) %*% (matrix(noise(90, seed), 3) * c(frequency, frequency, 10))))
}

test_that("the effective sample size is Dutilleul's, with repeated sites and by groups too", {
  for (n in c(40, 200, 1100)) {
    xy <- scatter(n)[c(seq_len(n - 10), rep(1, 10)), ]
    x <- waves(xy, 8, 1) + noise(n, 3)
    y <- waves(xy, 8, 2)
    result <- spatial_cor_test(x, y, xy)
    expect_equal(result$effective.n, dense_sample_size(x, y, xy), tolerance = if (n > 1000) 0.1 else 1e-9)
    expect_equal(result$p.value, pf((result$effective.n - 2) / (cor(x, y)^-2 - 1), 1, result$parameter[[1]], 0, FALSE))
    expect_equal(result$naive.p.value, cor.test(x, y)$p.value)
  }
  expect_identical(with_threads(1, spatial_cor_test(x, y, xy)), with_threads(3, spatial_cor_test(x, y, xy)))
  expect_equal(spatial_cor_test(x * 1e100, y - 1e4, xy * 1e3 + 5e5)$effective.n, result$effective.n)
  expect_equal(spatial_cor_test(x, y, xy, longlat = TRUE)$effective.n, result$effective.n, tolerance = 0.05)
})

test_that("unrelated smooth fields are called related one time in twenty, skewed ones too", {
  xy <- scatter(120)
  fields <- crossprod(chol(exp(-as.matrix(dist(xy)) / 0.2)), matrix(noise(120 * 600), 120))
  rejects <- function(fields, ...) {
    tests <- lapply(1:300, function(k) spatial_cor_test(fields[, k], fields[, 300 + k], xy, ...))
    rowMeans(sapply(tests, function(test) c(test$p.value, test$naive.p.value)) <= 0.05)
  }
  plain <- rejects(fields)
  expect_true(plain[1] > 0.015 && plain[1] < 0.09 && plain[2] > 0.3, label = toString(plain))
  expect_lt(rejects(exp(2 * fields), method = "spearman")[1], 0.09)
})

test_that("short-range dependence is seen on a large map", {
  xy <- as.matrix(expand.grid(1:120, 1:120))
  smooth <- function(seed) c(stats::filter(noise(120^2, seed), 0.6, "recursive"))
  # Two such series have the effective size n (1 - rho^2) / (1 + rho^2).
  expect_equal(spatial_cor_test(smooth(1), smooth(2), cbind(1:120^2, 0))$effective.n / 120^2, 0.47, tolerance = 0.05)
  expect_gt(spatial_cor_test(noise(120^2, 1), noise(120^2, 2), xy)$effective.n / 120^2, 0.99)
})

test_that("sides, ranks, polygons, gaps and constants are dealt with", {
  both <- spatial_cor_test(nc$nonwhite, nc$east, nc)
  expect_equal(spatial_cor_test(nc$nonwhite, nc$east, nc, "greater")$p.value, both$p.value / 2)
  ranked <- spatial_cor_test(nc$nonwhite, nc$east, nc, method = "spearman")
  expect_equal(ranked$estimate[[1]], cor(nc$nonwhite, nc$east, method = "spearman"))
  expect_equal(
    quietly(spatial_cor_test(nc$nonwhite, replace(nc$east, 5, NA), nc_xy))$p.value,
    spatial_cor_test(nc$nonwhite[-5], nc$east[-5], nc_xy[-5, ])$p.value
  )
  expect_lt(spatial_cor_test(nc$rate, -nc$rate, nc_xy)$p.value, 1e-100)
  expect_output(print(both), "Effective sample size")
  expect_messages(
    spatial_cor_test(nc$rate, rep(1, 100), nc_xy),
    spatial_cor_test(nc$rate, 1:3, nc_xy),
    spatial_cor_test(1:5, c(NA, 1:4), nc_xy[1:5, ]),
    spatial_cor_test(nc$rate, nc$east, nc_xy * 0)
  )
})
