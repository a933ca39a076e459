calls_neighbours <- quote(c(
  same(c("knearneigh", "tri2nb", "voronoi_cells", "gabrielneigh", "relativeneigh"), xy),
  same(c("card", "is.symmetric.nb", "n.comp.nb", "include.self", "remove.self", "make.sym.nb"), nb),
  same(c("nb2listw", "nb2mat", "print.nb", "summary.nb", "complement.nb", "sym.attr.nb", "nb2WB"), nb),
  same(c("union.nb", "intersect.nb", "setdiff.nb", "diffnb"), nb, nb),
  same(c("nbdists", "nb2listwdist"), nb, xy),
  same(c("spweights.constants", "Szero", "listw2mat", "listw2sn", "listw2U", "as_sparse"), listw),
  same(c("print.listw", "summary.listw", "compact_weights", "listw2WB"), listw),
  same(c("plot.Gabriel", "plot.relative", "graph2nb"), gabrielneigh(xy)),
  same(c("write.swmdbf", "write_swm_dbf"), listw, tempfile(), "ID", 1:20),
  same(c("write.sn2dat", "write.sn2DBF"), listw2sn(nb2listw(tri2nb(xy))), tempfile()),
  same(c("read.swmdbf2listw", "read_swm_dbf"), local({
    write.swmdbf(listw, path <- tempfile(), "ID", 1:20)
    path
  })),
  list(
    have_factor_preds_mf = list(stats::model.frame(x ~ fx)),
    warn_factor_preds = list(have_factor_preds_mf(stats::model.frame(x ~ fx))),
    soi.graph = list(tri2nb(xy), xy),
    tolerance.nb = list(xy, "degrees", 3, 40, 10),
    Rotation = list(xy, 1),
    grid2nb = list(NULL, c(3, 2, 2)),
    vi2mrc = list(5, 3, 4),
    nb2blocknb = list(tri2nb(xy), rep(1:20, 2)),
    aggregate.nb = list(nb, rep(1:4, each = 5)),
    addlinks1 = list(nb, 1, 7:8),
    chkIDs = list(table, nb),
    spNamedVec = list("a", table),
    is.symmetric.glist = list(nb, listw$weights),
    listw2star = list(listw, 2, "S", 20, 1 / sqrt(card(nb)), 30),
    nb2INLA = list(tempfile(), nb),
    nb2lines = list(nb, listw$weights, xy, NULL, TRUE),
    listw2lines = list(listw, xy, NULL, TRUE),
    df2sn = list(data.frame(i = 1:2, j = 2:1, i_ID = c("a", "b"), wt = 1)),
    read.dat2listw = list(as_file("1 2 0.5\n2 1 0.5\n")),
    read.geoda = list(as_file("a,b\n1,2\n")),
    read_swm = list(as_file(swm_bytes(c(7, 9), list(9, 7), list(1, 1)))),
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

# An ArcGIS .swm file. Under a header with FIXEDWEIGHTS@True, each region has one weight.
swm_bytes <- function(ids, neighbours, weights, header = "ID;Unknown", standardised = 0) {
  binary <- function(values) writeBin(values, raw(), endian = "little")
  record <- function(id, to, weights) {
    c(binary(as.integer(c(id, length(to), to))), if (length(to) > 0) binary(c(weights, sum(weights))))
  }
  records <- unlist(Map(record, ids, neighbours, weights))
  c(charToRaw(paste0(header, "\n")), binary(as.integer(c(length(ids), standardised))), records)
}
