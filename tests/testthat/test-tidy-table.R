test_that("broom tidies every test result", {
  needs("broom")
  x <- nc$rate
  fit <- lm(rate ~ nonwhite, nc)
  binary <- nb2listw(nc_nb, style = "B")
  single <- list(
    moran.test(x, nc_lw),
    moran.mc(x, nc_lw, 9),
    geary.test(x, nc_lw),
    geary.mc(x, nc_lw, 9),
    globalG.test(x, binary),
    sp.mantel.mc(x, nc_lw, 9),
    cross_product_test(x, nc_lw),
    csr_test(scatter(100), nsim = 9),
    lm.morantest(fit, nc_lw),
    mean_test(x, nc_lw)
  )
  for (test in single) expect_equal(c(quietly(broom::tidy(test))$p.value), c(test$p.value), ignore_attr = TRUE)
  several <- list(
    joincount.test(x > 2, binary),
    joincount.mc(x > 2, binary, 9),
    joincount.multi(x > 2, binary),
    moran_bv(x, x, nc_lw, 9),
    lm.RStests(fit, nc_lw, test = "all"),
    localmoran(x, nc_lw),
    localG(x, nc_lw),
    localC_perm(x, nc_lw, 9),
    local_joincount_uni(x > 3, "TRUE", binary),
    sp.correlogram(nc_nb, x, 3, "I"),
    autocor_screen(nc_xy, nc_lw),
    distance_correlogram(x, nc_xy, 4, nsim = 9),
    autocor_check(x, nc_xy, nsim = 99)
  )
  expect_equal(
    vapply(several, function(result) nrow(broom::tidy(result)), 0),
    c(2, 2, 4, 1, 5, 100, 100, 100, 100, 3, 2, 4, 6)
  )
})

test_that("models tidy and glance", {
  needs("broom")
  fit <- spatial_lm(rate ~ nonwhite, nc, nc_lw)
  expect_equal(broom::tidy(fit, conf.int = TRUE)$conf.low, unname(confint(fit)[, 1]))
  expect_equal(unlist(broom::glance(fit)[c("AIC", "nobs")]), c(AIC = AIC(fit), nobs = 100))
})
