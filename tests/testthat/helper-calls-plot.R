calls_plot <- quote(c(
  same("plot.nb", nb, xy),
  same(c("moran.plot", "moran_scatterplot"), x, listw),
  same("bubble_map", x, xy),
  same("plot.mc.sim", moran.mc(x, listw, 9)),
  list(
    plot.listw = list(listw, areas),
    local_map = list(local, areas),
    interactive_map = list(local, areas),
    read_sites = list(system.file("extdata", "nc_sids.csv", package = "spautocor"), "births74")
  )
))
