calls_local <- quote(c(
  list(
    local_joincount_uni = list(fx, "TRUE", listw),
    local_clusters = list(x, listw),
    local_joincount_bv = list(x > 3, y > 0, listw, 9),
    licd_multi = list(fx, listw),
    LOSH = list(x, listw),
    LOSH.cs = list(x, listw),
    LOSH.mc = list(x, listw, 2, 9),
    localGS = list(nc, nc_lw, 0, 60, "nonwhite"),
    hotspot = list(local),
    p.adjustSP = list(local[, 5], nb)
  )
))
