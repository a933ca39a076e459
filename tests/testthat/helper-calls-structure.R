calls_structure <- quote(c(
  same("variogram_shapes"),
  same("detrend", x, xy),
  same(c("print.spcor", "plot.spcor"), sp.correlogram(nb, x, 2, "I")),
  list(
    sp.correlogram = list(nb, x, 2, "I"),
    distance_correlogram = list(x, xy, 3, "moran", 9),
    semivariogram = list(a ~ b, table, ~ x + y),
    variogram_model = list(1, "Mat", 2),
    variogram_line = list(model, 3),
    fit_variogram = list(semivariogram(a ~ 1, table, ~ x + y), "Exp"),
    kriging = list(a ~ b, table, table[1:3, ], model, ~ x + y),
    kriging_cv = list(a ~ b, table, model, ~ x + y),
    kriging_map = list(kriging(a ~ 1, table, table, model, ~ x + y)),
    fit_lmc = list(semivariogram(cbind(a, b) ~ 1, table, ~ x + y), model)
  )
))
