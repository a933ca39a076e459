calls_global <- quote(c(
  same(c("moran.test", "geary.test", "globalG.test"), x, listw),
  same(c("moran.mc", "geary.mc", "sp.mantel.mc"), x, listw, 9),
  same("moran_bv", x, y, listw, 9),
  same(c("joincount.test", "joincount.multi"), fx, listw),
  same("pseudo_p", moran.mc(x, listw, 9)),
  list(
    moran = list(x, listw, 20, 62),
    geary = list(x, listw, 20, 19, 62),
    joincount.mc = list(fx, listw, 9),
    print.jclist = list(joincount.test(fx, listw)),
    print.jcmulti = list(joincount.multi(fx, listw)),
    cross_product_test = list(x, listw, "squared", 9),
    csr_test = list(xy, NULL, 9),
    autocor_screen = list(cbind(x, y), listw),
    autocor_check = list(x, areas, 1, 49)
  )
))
