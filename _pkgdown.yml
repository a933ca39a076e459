template:
  bootstrap: 5

reference:
  - title: Start here
    contents: [spautocor-package, autocor_check, spautocor-differences, spautocor-options, nc_sids]
  - title: Find neighbours
    contents: [poly2nb, knearneigh, dnearneigh, tri2nb, voronoi_cells, cell2nb]
  - title: Inspect and change neighbours
    contents: [card, print.nb, plot.nb, include.self, union.nb, nblag, subset.nb]
  - title: Make, convert and exchange weights
    contents: [nb2listw, nb2listwdist, spweights.constants, lag.listw, listw2mat, read.gal, read.gwt2nb]
  - title: Test the whole map
    contents:
      [moran.test, geary.test, joincount.test, globalG.test, sp.mantel.mc, moran_bv, cross_product_test, csr_test,
       pseudo_p, plot.mc.sim]
  - title: Find clusters
    contents:
      [localmoran, localmoran_bv, localG, localC, local_joincount_uni, hotspot, as.data.frame.localmoran, local_map,
       moran.plot]
  - title: Measure the reach
    contents:
      [sp.correlogram, distance_correlogram, semivariogram, variogram_model, fit_variogram, fit_lmc,
       plot.semivariogram, bubble_map]
  - title: Allow for dependence
    contents:
      [effective_n, mean_test, simulate_ar1, detrend, lm.morantest, lm.RStests, spatial_lm, spatial_gls,
       spautocor-models]
  - title: Work at scale
    contents: [autocor_screen, compact_weights, as_raster]

articles:
  - title: Guides
    navbar: ~
    contents: [from-spdep, weights, clusters, variograms, inference, large-data, speed]
