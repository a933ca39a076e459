test_that("the chance of exceeding a value is Student's under independence, and agrees with simulation", {
  for (count in c(1, 4, 30)) {
    expect_equal(exceedance(diag(count + 1), 2.5), 2 * pt(-2.5, count), tolerance = 1e-4)
  }
  root <- matrix(noise(16), 4)
  draws <- matrix(noise(4e5, 2), ncol = 4) %*% root
  expect_equal(exceedance(root, 1.5), mean(draws[, 1]^2 > 1.5^2 * rowMeans(draws[, -1]^2)), tolerance = 0.02)
})

test_that("the interval covers the mean of a field with a nugget, and still has power", {
  xy <- as.matrix(expand.grid(1:8, 1:8))
  fields <- crossprod(chol(exp(-as.matrix(dist(xy)) / 1.2) + diag(64)), matrix(noise(64 * 80), 64))
  tests <- apply(fields, 2, mean_test, coords = xy)
  expect_gt(mean(vapply(tests, `[[`, 0, "p.value") > 0.05), 0.88)
  expect_lt(mean(vapply(tests, `[[`, 0, "naive.p.value") > 0.05), 0.85)
  expect_lt(mean_test(noise(64) + 1, coords = xy)$p.value, 0.05)
})

test_that("the p-value and the interval agree, whatever the order and the unit of the sites", {
  result <- mean_test(nc$nonwhite, coords = nc_xy, conf.level = 0.9)
  expect_equal(mean_test(nc$nonwhite, coords = nc_xy, mu = result$conf.int[2])$p.value, 0.1, tolerance = 1e-4)
  greater <- mean_test(nc$nonwhite, coords = nc_xy, alternative = "greater", mu = result$conf.int[1])
  expect_equal(c(greater$conf.int[1], greater$p.value), c(result$conf.int[1], 0.05), tolerance = 1e-4)
  xy <- as.matrix(expand.grid(1:10, 1:10))
  shuffled <- order(noise(100))
  expect_equal(
    mean_test(nc$rate[shuffled], coords = 1e3 * xy[shuffled, 2:1])$conf.int, mean_test(nc$rate, coords = xy)$conf.int,
    tolerance = 1e-5
  )
  expect_equal(mean_test(nc$rate, coords = 1:100)$conf.int, mean_test(nc$rate, coords = cbind(0, 1:100))$conf.int)
  expect_output(print(mean_test(nc$nonwhite, coords = nc)), "Effective sample size")
})

test_that("repeated sites add nothing, and cells stand in for many places", {
  once <- mean_test(nc$nonwhite, coords = nc_xy)
  repeated <- mean_test(rep(nc$nonwhite, 7), coords = nc_xy[rep(1:100, 7), ])
  expect_equal(repeated$conf.int, once$conf.int, tolerance = 1e-4)
  near <- nc_xy[rep(1:100, 60), ] + scatter(6000) / 100
  expect_equal(mean_test(rep(nc$nonwhite, 60), coords = near)$stderr, once$stderr, tolerance = 0.25)
})
