template:
  bootstrap: 5

reference:
  - title: Start here
    contents: [spautocor-package, autocor_check, read_sites, nc_sids, spautocor-differences, spautocor-options]
  - title: Find neighbours
    contents:
      [poly2nb, knearneigh, dnearneigh, tri2nb, gabrielneigh, tolerance.nb, voronoi_cells, cell2nb, grid2nb, nb2blocknb]
  - title: Inspect and change neighbours
    contents: [card, print.nb, include.self, union.nb, nblag, subset.nb, chkIDs, spautocor-columns]
  - title: Make and convert weights
    contents: [nb2listw, nb2listwdist, spweights.constants, lag.listw, listw2mat, is.symmetric.glist, nb2lines]
  - title: Exchange weights with other programs
    contents: [read.gal, read.gwt2nb, read.dat2listw, read_swm, read.geoda, nb2WB]
  - title: Test the whole map
    contents:
      [moran.test, geary.test, joincount.test, globalG.test, sp.mantel.mc, cross_product_test, csr_test, pseudo_p]
  - title: Relate two variables
    contents: [spatial_cor_test, moran_bv, lee.test, localmoran_bv, local_joincount_bv]
  - title: Find clusters and hot spots
    contents:
      [local_clusters, localmoran, localG, localC, local_joincount_uni, LOSH, localGS, licd_multi, hotspot, hotspot.licd,
       as.data.frame.localmoran]
  - title: Smooth and test rates
    contents: [EBest, EBImoran.mc, probmap, autocov_dist]
  - title: Group areas into regions
    contents: [nbcosts, mstree, skater, prunecost, plot.mst]
  - title: Measure the reach of dependence
    contents:
      [sp.correlogram, distance_correlogram, semivariogram, raster_variograms, variogram_model, fit_variogram, fit_lmc,
       detrend]
  - title: Predict by kriging
    contents: [kriging, kriging_cv, kriging_map]
  - title: Test regression residuals
    contents: [lm.morantest, lm.RStests, SD.RStests, lm.morantest.exact, localmoran.exact, have_factor_preds_mf]
  - title: Fit models that allow for dependence
    contents:
      [spatial_lm, spatial_gls, spautocor-models, model_tests, anova.spautocor_model, predict.spatial_lm,
       predict.spatial_gls, simulate.spautocor_model, mean_test, effective_n, simulate_ar1]
  - title: Draw maps and charts
    contents:
      [local_map, interactive_map, bubble_map, plot.nb, moran.plot, plot.mc.sim, plot.semivariogram, plot.spautocor_model]
  - title: Work at scale
    contents: [autocor_screen, compact_weights, grid_weights, as_raster, spautocor-ring]

articles:
  - title: Guides
    navbar: ~
    contents: [spautocor, from-spdep, weights, clusters, variograms, inference, large-data, error-rates, speed]
