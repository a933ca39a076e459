test_that("the global tests keep their messages", {
  x <- nc$nonwhite
  listw <- nc_lw
  everyone <- nb2listw(dnearneigh(scatter(20), 0, 2))
  circle <- cbind(cos(1:200), sin(1:200))
  ids <- paste0("r", 1:100)
  named <- nb2listw(structure(nc_nb, region.id = ids))
  expect_messages(
    moran.test(replace(x, 4, NA), listw, na.action = na.pass),
    moran.test(x, listw, randomisation = FALSE, tail = "skewed"),
    moran.test(x, listw, tail = "long"),
    moran.test(noise(20), everyone),
    moran.test(x, nb2listw(include.self(nc_nb))),
    moran.test(1:3, grid(1, 3)),
    moran.mc(1:4, grid(2), 99),
    withr::with_options(list(spautocor.rng = "wheel"), moran.mc(x, listw, 9)),
    globalG.test(x - 0.5, listw),
    globalG.test(replace(0 * x, 1, 1), listw),
    joincount.test(x > 0.3, listw, sampling = "free", tail = "skewed"),
    joincount.multi(rep("a", 100), listw),
    cross_product_test(x, listw, exact = TRUE),
    cross_product_test(x, listw, diag(3)),
    cross_product_test(x, listw, max),
    cross_product_test(x * 1e200, listw),
    pseudo_p(structure(list(), class = "mc.sim")),
    csr_test(circle, nsim = 1),
    csr_test(circle[1:2, ]),
    autocor_screen(cbind(x, flat = 1), listw),
    autocor_screen(t(x), listw),
    autocor_screen(data.frame(id = rev(ids), x), named),
    autocor_screen(data.frame(ids), named),
    autocor_check(rep(1, 100), nc_xy),
    autocor_check(x[1:8], nc_xy[1:8, ])
  )
})
