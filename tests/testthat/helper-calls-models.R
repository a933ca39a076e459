calls_models <- quote(c(
  same("mean_test", x, listw),
  same(c("effective_n", "simulate_sar"), listw, 0.1),
  list(
    simulate_ar1 = list(9, 0.5),
    spatial_cor_test = list(x, y, xy),
    model_tests = list(spatial_lm(a ~ b, table, listw)),
    spatial_lm = list(a ~ b, table, listw),
    spatial_gls = list(a ~ b, table, model, ~ x + y)
  )
))
