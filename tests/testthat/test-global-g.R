test_that("the General G matches spdep under every option", {
  needs("spdep")
  options <- list(
    list(),
    list(B1correct = FALSE),
    list(adjust.x = FALSE, adjust.n = FALSE),
    list(adjust.n = FALSE),
    list(Arc_all_x = TRUE)
  )
  for (map in test_maps()) {
    for (option in options) {
      run <- function(test) quietly(do.call(test, c(map, zero.policy = TRUE, option)))
      expect_same_test(run(globalG.test), run(spdep::globalG.test))
    }
  }
})

test_that("the variance survives a large mean", {
  x <- c(1, 2, 4, 8, 9, 30) + 1e7
  all <- cross_product_test(x - 1e7, grid(2, 3, "B"), function(a, b) a * b + 1e7 * (a + b), exact = TRUE)$estimate
  expect_equal(globalG.test(x, grid(2, 3, "B"))$estimate[[3]] * (sum(x)^2 - sum(x^2))^2, all[[2]], tolerance = 1e-7)
  expect_refusal(globalG.test(-1:4, grid(2, 3, "B")), "row 1", "negative")
  expect_warning(expect_true(is.na(globalG.test(c(5, rep(0, 8)), grid(3, 3, "B"))$p.value)), "two positive")
})
