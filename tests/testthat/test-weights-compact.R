test_that("compact weights are built as a listw is, and survive saving", {
  same <- function(compact, listw) expect_equal(listw2mat(compact), listw2mat(listw))
  same(compact_weights(nc), nc_lw)
  same(compact_weights(nc_lw, "B"), nb2listw(nc_nb, nc_lw$weights, "B"))
  same(compact_weights(nc_xy, "S", k = 4, sym = TRUE), nb2listw(knn2nb(knearneigh(nc_xy, 4), sym = TRUE), style = "S"))
  same(compact_weights(nc_xy, d2 = 50), nb2listw(dnearneigh(nc_xy, 0, 50)))
  saveRDS(compact_weights(nc_nb), path <- withr::local_tempfile())
  same(readRDS(path), nc_lw)
  expect_output(print(compact_weights(nc)), "100 regions, 490 links")
})

test_that("every test takes compact and grid weights", {
  x <- exp(noise(42))
  listw <- grid(6, 7, "B", "queen")
  tests <- list(
    function(w) moran.test(x, w)$estimate,
    function(w) geary.test(x, w)$estimate,
    function(w) globalG.test(x, w)$estimate,
    function(w) moran.mc(x, w, 19)$res,
    function(w) geary.mc(x, w, 19)$res,
    function(w) sp.mantel.mc(x, w, 19)$res,
    function(w) joincount.multi(x > 1, w),
    function(w) joincount.mc(x > 1, w, 19)[[1]]$res,
    function(w) joincount.test(x > 1, w)[[2]]$estimate,
    function(w) moran_bv(x, rev(x), w, 19)$t,
    function(w) cross_product_test(x, w)$res,
    function(w) c(localmoran_perm(x, w, 19)),
    function(w) c(localG_perm(x, w, 19)),
    function(w) c(localC_perm(x, w, 19)),
    function(w) c(localmoran_bv(x, rev(x), w)),
    function(w) local_joincount_uni(x > 2, "TRUE", w)[[2]],
    function(w) lm.morantest(lm(x ~ 1), w)$estimate,
    function(w) coef(spatial_lm(x ~ 1, NULL, w))
  )
  for (test in tests) {
    for (other in list(compact_weights(listw), grid_weights(6, 7, "queen", "B"))) {
      expect_equal(with_threads(1, test(other)), with_threads(1, test(listw)))
    }
  }
})

test_that("damaged or later weights are refused", {
  damaged <- compact_weights(nc)
  expect_refusal(Szero(replace(damaged, "version", 2L)), "later")
  expect_refusal(Szero(replace(damaged, "offsets", list(rev(damaged$offsets)))), "damaged")
  damaged$targets[1] <- 500L
  expect_refusal(Szero(damaged), "Row 1", "501")
})
