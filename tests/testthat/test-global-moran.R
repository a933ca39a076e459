test_that("Moran's test matches spdep under every option", {
  needs("spdep")
  options <- list(
    list(), list(randomisation = FALSE, alternative = "less"), list(rank = TRUE, alternative = "two.sided"),
    list(adjust.n = FALSE), list(drop.EI2 = TRUE)
  )
  for (map in test_maps()) {
    for (option in options) {
      arguments <- c(map, zero.policy = TRUE, option)
      expect_same_test(do.call(moran.test, arguments), do.call(spdep::moran.test, arguments))
    }
    expect_equal(moran(map$x, map$listw, 7, 3), spdep::moran(map$x, map$listw, 7, 3, TRUE))
  }
  gappy <- replace(nc$rate, c(3, 40), NA)
  expect_same_test(moran.test(gappy, nc_lw, na.action = na.omit), spdep::moran.test(gappy, nc_lw, na.action = na.omit))
  expect_same_test(
    quietly(moran.test(gappy, nc_lw, na.action = na.pass)),
    quietly(spdep::moran.test(gappy, nc_lw, na.action = na.pass))
  )
})

test_that("the permutation test reproduces spdep draw for draw", {
  needs("spdep")
  for (map in test_maps()) {
    for (alternative in c("greater", "less")) {
      run <- function(test) replay(test(map$x, map$listw, 99, TRUE, alternative))
      expect_same_test(run(moran.mc), run(spdep::moran.mc), c("statistic", "parameter", "p.value", "res"))
    }
  }
  run <- function(test) replay(test(nc$rate, nc_lw, 49, return_boot = TRUE))
  expect_same_test(run(moran.mc), run(spdep::moran.mc), c("t0", "t", "R", "sim", "seed"))
})

test_that("the moments are those of all permutations", {
  x <- c(1, 2, 4, 8, 9, 30)
  listw <- nb2listw(knn2nb(knearneigh(scatter(6), 2)))
  all <- cross_product_test(x - mean(x), listw, exact = TRUE)$estimate
  expect_equal(unname(moran.test(x, listw)$estimate[2:3]), unname(all) / (5 * var(x))^(1:2))
})

test_that("offsets and units of the values or the weights change nothing", {
  want <- moran.test(nc$rate, nc_lw)$statistic
  for (x in list(nc$rate * 1e300, nc$rate * 1e-300, nc$rate + 1e7)) expect_equal(moran.test(x, nc_lw)$statistic, want)
  tiny <- nb2listw(nc_nb, lapply(nc_lw$weights, `*`, 1e-200), "B")
  expect_equal(moran.test(nc$rate, tiny)$statistic, want)
})

test_that("a statistic that cannot vary has no p-value", {
  expect_warning(result <- moran.test(rep(0.1, 100), nc_lw), "constant", class = "spautocor_warning")
  expect_true(is.na(result$estimate[[1]]) && is.na(result$p.value))
  expect_true(is.na(quietly(moran.mc(rep(0.1, 100), nc_lw, 9))$p.value))
  everyone <- nb2listw(dnearneigh(scatter(20), 0, 2))
  expect_warning(expect_true(is.na(moran.test(noise(20), everyone)$p.value)), "variance")
  expect_warning(moran.test(nc$rate, nb2listw(include.self(nc_nb))), "remove.self")
})

test_that("a missing value that na.pass lets through is warned of", {
  expect_warning(moran.test(replace(nc$rate, 4, NA), nc_lw, na.action = na.pass), class = "spautocor_warning_missing")
  expect_silent(moran.test(nc$rate, nc_lw, na.action = na.pass))
})
