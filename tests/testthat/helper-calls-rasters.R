calls_rasters <- quote(c(
  same(c("cell2nb", "grid_weights"), 3, 4),
  same(c("localmoran", "localG", "localC"), x, listw),
  same(c("localmoran_perm", "localG_perm", "localC_perm"), x, listw, 9),
  same("localmoran_bv", x, y, listw, 9),
  list(
    as_raster = list(local, matrix(0, 4, 5))
  )
))
