test_that("Geary's tests match spdep", {
  needs("spdep")
  for (map in test_maps()) {
    for (option in list(list(), list(randomisation = FALSE, alternative = "less"), list(adjust.n = FALSE))) {
      arguments <- c(map, zero.policy = TRUE, option)
      expect_same_test(
        do.call(geary.test, arguments),
        do.call(spdep::geary.test, arguments),
        c("statistic", "p.value", "estimate", "alternative")
      )
    }
    run <- function(test) replay(test(map$x, map$listw, 49, TRUE))
    expect_same_test(run(geary.mc), run(spdep::geary.mc), c("statistic", "parameter", "p.value", "res"))
    expect_equal(geary(map$x, map$listw, 7, 6, 3), spdep::geary(map$x, map$listw, 7, 6, 3, TRUE))
  }
})

test_that("a constant has no p-value", {
  expect_warning(expect_true(is.na(geary.test(rep(3, 100), nc_lw)$p.value)), "constant")
  expect_warning(expect_true(is.na(geary.mc(rep(3, 100), nc_lw, 9)$p.value)), "constant")
})
