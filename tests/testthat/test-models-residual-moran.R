test_that("the residual test matches spdep", {
  needs("spdep")
  for (map in test_maps()) {
    other <- noise(length(map$x))
    for (fit in list(lm(map$x ~ other + I(2 * other)), lm(map$x ~ other, weights = exp(other)))) {
      expect_same_test(lm.morantest(fit, map$listw), spdep::lm.morantest(fit, map$listw, zero.policy = TRUE))
    }
  }
  gappy <- lm(replace(rate, 5, NA) ~ nonwhite, nc)
  expect_same_test(lm.morantest(update(gappy, na.action = na.exclude), nc_lw), spdep::lm.morantest(gappy, nc_lw))
  expect_warning(lm.morantest(lm(east ~ I(east / 3), nc), nc_lw), "perfectly")
  expect_refusal(lm.morantest(gappy, grid(5)), "100", "25")
})
