calls_engine <- quote(c(
  same(c(sub("^set", "get", grep("^set[.]", getNamespaceExports("spautocor"), value = TRUE)), "nc_sids")),
  same(paste0("set.", c("ZeroPolicy", "spChk", "Verbose", "NoNeighbour", "Subgraph", "mc"), "Option"), FALSE),
  same("set.listw_is_CsparseMatrix_Option", FALSE),
  same(c("set.SubgraphCeiling", "set.coresOption"), 2L),
  same("set.ClusterOption", NULL)
))
