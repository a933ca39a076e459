test_that("local Moran matches spdep under every option", {
  needs("spdep")
  options <- list(
    list(),
    list(conditional = FALSE, alternative = "less"),
    list(mlvar = FALSE, conditional = FALSE),
    list(adjust.x = TRUE)
  )
  for (map in test_maps()) {
    for (option in options) {
      run <- function(test) do.call(test, c(map, zero.policy = TRUE, option))
      ignored <- c("call", "quadr", "lag_shape")
      expect_equal(unclass(run(localmoran)), unclass(run(spdep::localmoran)), ignore_attr = ignored)
    }
  }
  expect_equal(attr(localmoran(nc$nonwhite, nc_lw), "quadr"), attr(spdep::localmoran(nc$nonwhite, nc_lw), "quadr"))
})

test_that("the permutation test reproduces spdep draw for draw", {
  needs("spdep")
  listw <- nb2listw(knn2nb(knearneigh(nc_xy, 6)))
  run <- function(test) replay(test(noise(100), listw, 199))
  expect_equal(unclass(run(localmoran_perm)), unclass(run(spdep::localmoran_perm)), ignore_attr = c("call", "ncpus"))
})

test_that("a one-sided p-value is small on the side that is named", {
  result <- localmoran_perm(nc$nonwhite, nc_lw, 999, alternative = "greater", iseed = 1)
  expect_true(all(result[result[, "Z.Ii"] > 3, "Pr(z > E(Ii)) Sim"] < 0.01))
  expect_gt(cor(result[, 5], result[, 6]), 0.99)
})

test_that("missing values and islands have no p-value, and the rest keep theirs", {
  gappy <- replace(nc$rate, 3, NA)
  excluded <- localmoran_perm(gappy, nc_lw, 99, na.action = na.exclude)
  expect_equal(unname(which(is.na(excluded[, 6]))), 3)
  expect_equal(rownames(localmoran(gappy, nc_lw, na.action = na.omit)), as.character(c(1:2, 4:100)))
  passed <- localmoran_perm(gappy, nc_lw, 99, na.action = na.pass)
  expect_equal(unname(which(is.na(passed[, 6]))), sort(c(3, nc_nb[[3]])))
  island <- localmoran_perm(nc$rate, nb2listw(quietly(droplinks(nc_nb, 9)), zero.policy = TRUE), 99)
  expect_true(all(is.na(island[9, 5:7])))
  expect_warning(expect_true(all(is.na(localmoran_perm(rep(1, 100), nc_lw, 9)[, 5:7]))), "constant")
  expect_refusal(localmoran(nc$rate, nb2listw(include.self(nc_nb))), "remove.self")
})
