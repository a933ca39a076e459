calls_neighbours <- quote(c(
  same(c("knearneigh", "tri2nb", "voronoi_cells"), xy),
  same(c("card", "is.symmetric.nb", "n.comp.nb", "include.self", "remove.self", "make.sym.nb"), nb),
  same(c("nb2listw", "nb2mat", "print.nb", "summary.nb"), nb),
  same(c("union.nb", "intersect.nb", "setdiff.nb"), nb, nb),
  same(c("nbdists", "nb2listwdist"), nb, xy),
  same(c("spweights.constants", "Szero", "listw2mat", "listw2sn", "listw2U", "as_sparse"), listw),
  same(c("print.listw", "summary.listw", "compact_weights"), listw),
  list(
    have_factor_preds_mf = list(stats::model.frame(x ~ fx)),
    warn_factor_preds = list(have_factor_preds_mf(stats::model.frame(x ~ fx))),
    knn2nb = list(knearneigh(xy, 3)),
    dnearneigh = list(xy, 0, 2),
    poly2nb = list(areas),
    nblag = list(nb, 2),
    nblag_cumul = list(list(nb, nb)),
    droplinks = list(nb, 3),
    subset.nb = list(nb, x > 2),
    subset.listw = list(listw, x > 2),
    lag.listw = list(listw, x),
    mat2listw = list(listw2mat(listw), NULL, "W"),
    sn2listw = list(listw2sn(listw), "W"),
    read.gal = list(gal),
    read.gwt2nb = list(gwt),
    write.nb.gal = list(nb, tempfile(), FALSE),
    write.sn2gwt = list(listw2sn(listw), tempfile())
  )
))
