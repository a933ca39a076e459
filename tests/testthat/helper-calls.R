# One valid call of every exported function, on a small map. Tests spoil one argument at a time.
valid_calls <- function() {
  nb <- cell2nb(4, 5)
  listw <- nb2listw(nb, style = "B")
  xy <- as.matrix(expand.grid(x = 1:5, y = 1:4)) + scatter(20) / 2
  x <- exp(noise(20) / 2) + xy[, 1]
  y <- noise(20, 2)
  fx <- factor(x > stats::quantile(x, 0.6))
  table <- data.frame(xy, a = x, b = y)
  areas <- voronoi_cells(xy)
  fit <- stats::lm(a ~ b, table)
  local <- localmoran(x, listw)
  model <- variogram_model(1, "Exp", 2, 0.1)
  gal <- tempfile()
  gwt <- tempfile()
  write.nb.gal(nb, gal)
  write.sn2gwt(listw2sn(listw), gwt)
  same <- function(names, ...) stats::setNames(rep(list(list(...)), length(names)), names)
  setters <- grep("^set\\.", getNamespaceExports("spautocor"), value = TRUE)
  c(
    same(c(sub("^set", "get", setters), "nc_sids", "variogram_shapes")),
    same(setdiff(setters, c("set.SubgraphCeiling", "set.coresOption", "set.ClusterOption")), FALSE),
    same(c("set.SubgraphCeiling", "set.coresOption"), 2L),
    same("set.ClusterOption", NULL),
    same(c("cell2nb", "grid_weights"), 3, 4),
    same(c("knearneigh", "tri2nb", "voronoi_cells"), xy),
    same(c("card", "is.symmetric.nb", "n.comp.nb", "include.self", "remove.self", "make.sym.nb"), nb),
    same(c("nb2listw", "nb2mat", "print.nb", "summary.nb"), nb),
    same(c("union.nb", "intersect.nb", "setdiff.nb"), nb, nb),
    same(c("nbdists", "nb2listwdist", "plot.nb"), nb, xy),
    same(c("spweights.constants", "Szero", "listw2mat", "listw2sn", "listw2U", "as_sparse"), listw),
    same(c("print.listw", "summary.listw", "compact_weights"), listw),
    same(
      c("moran.test", "geary.test", "globalG.test", "localmoran", "localG", "localC", "moran.plot", "mean_test"),
      x,
      listw
    ),
    same(c("moran.mc", "geary.mc", "sp.mantel.mc", "localmoran_perm", "localG_perm", "localC_perm"), x, listw, 9),
    same(c("moran_bv", "localmoran_bv"), x, y, listw, 9),
    same(c("joincount.test", "joincount.multi"), fx, listw),
    same(c("lm.morantest", "lm.RStests", "lm.LMtests"), fit, listw),
    same(c("detrend", "bubble_map"), x, xy),
    same(c("pseudo_p", "plot.mc.sim"), moran.mc(x, listw, 9)),
    same(c("effective_n", "simulate_sar"), listw, 0.1),
    same(c("print.spcor", "plot.spcor"), sp.correlogram(nb, x, 2, "I")),
    list(
      knn2nb = list(knearneigh(xy, 3)),
      dnearneigh = list(xy, 0, 2),
      poly2nb = list(areas),
      nblag = list(nb, 2),
      nblag_cumul = list(list(nb, nb)),
      droplinks = list(nb, 3),
      subset.nb = list(nb, x > 2),
      subset.listw = list(listw, x > 2),
      plot.listw = list(listw, areas),
      lag.listw = list(listw, x),
      mat2listw = list(listw2mat(listw), NULL, "W"),
      sn2listw = list(listw2sn(listw), "W"),
      read.gal = list(gal),
      read.gwt2nb = list(gwt),
      write.nb.gal = list(nb, tempfile(), FALSE),
      write.sn2gwt = list(listw2sn(listw), tempfile()),
      moran = list(x, listw, 20, 62),
      geary = list(x, listw, 20, 19, 62),
      joincount.mc = list(fx, listw, 9),
      print.jclist = list(joincount.test(fx, listw)),
      print.jcmulti = list(joincount.multi(fx, listw)),
      cross_product_test = list(x, listw, "squared", 9),
      csr_test = list(xy, NULL, 9),
      local_joincount_uni = list(fx, "TRUE", listw),
      hotspot = list(local),
      p.adjustSP = list(local[, 5], nb),
      local_map = list(local, areas),
      as_raster = list(local, matrix(0, 4, 5)),
      sp.correlogram = list(nb, x, 2, "I"),
      distance_correlogram = list(x, xy, 3, "moran", 9),
      semivariogram = list(a ~ b, table, ~ x + y),
      variogram_model = list(1, "Mat", 2),
      variogram_line = list(model, 3),
      fit_variogram = list(semivariogram(a ~ 1, table, ~ x + y), "Exp"),
      fit_lmc = list(semivariogram(cbind(a, b) ~ 1, table, ~ x + y), model),
      simulate_ar1 = list(9, 0.5),
      spatial_lm = list(a ~ b, table, listw),
      spatial_gls = list(a ~ b, table, model, ~ x + y),
      autocor_screen = list(cbind(x, y), listw),
      autocor_check = list(x, areas, 1, 49)
    )
  )
}

# Ways to damage an object while keeping its class.
damaged_copies <- function(object) {
  if (length(object) == 0 || is.language(object)) return(list())
  with_value <- function(value) {
    parts <- unclass(object)
    parts[sample.int(length(parts), 1)] <- if (is.list(parts)) list(value) else value
    `attributes<-`(parts, attributes(object))
  }
  in_lists <- list(NULL, NA, "a", -1, 1e10, list(), c(1L, NA))
  values <- switch(typeof(object), list = in_lists, double = list(NA, Inf, 1e308, -1))
  hollow <- if (is.list(object)) lapply(list(list(), 1), `oldClass<-`, oldClass(object))
  stripped <- lapply(setdiff(names(attributes(object)), "class"), function(name) `attr<-`(object, name, NULL))
  c(lapply(values, with_value), hollow, stripped)
}
