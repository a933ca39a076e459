test_that("join counts match spdep for two to five classes", {
  needs("spdep")
  maps <- test_maps()
  for (index in seq_along(maps)) {
    listw <- maps[[index]]$listw
    fx <- cut(rank(maps[[index]]$x, ties.method = "first"), index %% 4 + 2)
    expect_equal(quietly(joincount.multi(fx, listw))[, 1:3], quietly(spdep::joincount.multi(fx, listw, TRUE))[, 1:3])
    for (sampling in c("nonfree", "free")) {
      run <- function(test) quietly(test(fx, listw, TRUE, "two.sided", sampling))
      Map(expect_same_test, run(joincount.test), run(spdep::joincount.test))
    }
    run <- function(test) replay(test(fx, listw, 29, TRUE))
    Map(expect_same_test, run(joincount.mc), run(spdep::joincount.mc), list(c("statistic", "estimate", "res")))
  }
  fx <- factor(nc$rate > 2)
  run <- function(test) replay(test(fx, nb2listw(nc_nb, style = "B"), 199))
  Map(expect_same_test, run(joincount.mc), run(spdep::joincount.mc), list(c("parameter", "p.value")))
})

test_that("the moments of all joins between classes are those of all arrangements", {
  fx <- c("a", "a", "b", "b", "b", "c", "c", "d", "e")
  all <- cross_product_test(fx, grid(3), function(a, b) (a != b) / 2, exact = TRUE)
  expect_equal(unname(joincount.multi(fx, grid(3))["Jtot", 1:3]), unname(c(all$statistic, all$estimate)))
})

test_that("an unused level has no p-value, and measurements are refused", {
  fx <- factor(nc$rate > 2, c(FALSE, TRUE, "never"))
  expect_true(is.na(joincount.test(fx, nc_lw)[[3]]$p.value) && is.na(joincount.mc(fx, nc_lw, 19)[[3]]$p.value))
  expect_warning(expect_true(is.na(joincount.test(rep("a", 100), nc_lw)[[1]]$p.value)), "constant")
  expect_refusal(joincount.test(nc$rate, nc_lw), "cut()")
  expect_output(print.jcmulti(joincount.multi(fx, nc_lw)), "Jtot")
  expect_output(print.jclist(joincount.test(fx, nc_lw)), "Std. deviate for TRUE")
})
