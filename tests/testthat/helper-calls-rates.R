calls_rates <- quote(c(
  same(c("EBest", "probmap", "choynowski"), round(x), 100 + 1:20),
  list(
    EBlocal = list(round(x), 100 + 1:20, nb), EBImoran.mc = list(round(x), 100 + 1:20, listw, 9),
    autocov_dist = list(x, xy, 2)
  )
))
