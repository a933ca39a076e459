test_that("the seed fixes the draws on any number of threads", {
  big <- grid(80)
  x <- noise(6400)
  expect_identical(with_threads(1, moran.mc(x, big, 199)$res), with_threads(2, moran.mc(x, big, 199)$res))
  expect_false(identical(moran.mc(x, big, 9)$res, moran.mc(x, big, 9)$res))
})

test_that("the draws have the moments that theory gives", {
  withr::local_seed(1)
  for (pair in list(c(moran.test, moran.mc), c(geary.test, geary.mc))) {
    theory <- pair[[1]](nc$rate, nc_lw)$estimate
    draws <- pair[[2]](nc$rate, nc_lw, 20000)$res
    expect_lt(abs(mean(draws) - theory[[2]]), 4 * sqrt(theory[[3]] / 20000))
    expect_equal(var(draws) / theory[[3]], 1, tolerance = 0.05)
  }
})

test_that("a two-sided p-value is never zero, and rounding does not break ties", {
  expect_equal(moran.mc(rep(1:6, 6), grid(6), 99, alternative = "two.sided")$p.value, 0.02)
  everyone <- nb2listw(dnearneigh(scatter(20), 0, 2))
  expect_equal(pseudo_p(moran.mc(noise(20), everyone, 99)), 1)
  expect_refusal(moran.mc(1:4, grid(2), 99), "24 permutations")
  expect_refusal(moran.mc(1:9, grid(3)), "nsim")
})

test_that("boot takes the boot object", {
  needs("boot")
  result <- replay(geary.mc(nc$rate, nc_lw, 19, return_boot = TRUE))
  expect_equal(result$statistic(result$data, boot::boot.array(result, indices = TRUE)[7, ]), result$t[7])
  expect_output(print(result), "PERMUTATION")
  gappy <- replace(nc$rate, 3, NA)
  expect_equal(moran.mc(gappy, nc_lw, 9, na.action = na.omit, return_boot = TRUE)$data, na.omit(gappy))
})
