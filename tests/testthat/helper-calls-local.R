calls_local <- quote(c(
  list(
    local_joincount_uni = list(fx, "TRUE", listw),
    hotspot = list(local),
    p.adjustSP = list(local[, 5], nb)
  )
))
