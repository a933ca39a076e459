# Records the installed package's interface for the tests that guard it. Run it from the top of the checkout after
# adding a function or an argument. Saved objects are written only if absent: old ones must stay as they are.
library(spautocor)
fixture <- function(name) file.path("tests", "testthat", "fixtures", name)

exports <- sort(getNamespaceExports("spautocor"), method = "radix")
signature <- function(name) sub("^function (.*) NULL$", "\\1", gsub("\\s+", " ", deparse1(args(name))))
writeLines(paste0(exports, vapply(exports, signature, "")), fixture("signatures.txt"))

if (!file.exists(fixture("objects-1.rds"))) {
  set.seed(1)
  xy <- as.matrix(expand.grid(east = 1:8, north = 1:8)) + runif(128, 0, 0.3)
  nb <- cell2nb(8, 8)
  listw <- nb2listw(nb)
  x <- simulate_sar(listw, 0.6, mean = 10)[, 1]
  table <- data.frame(xy, x, other = x + rnorm(64))
  v <- semivariogram(x ~ 1, table, ~ east + north, cutoff = 6)
  cross <- semivariogram(cbind(x, other) ~ 1, table, ~ east + north)
  objects <- list(
    x = x,
    xy = xy,
    nb = nb,
    listw = listw,
    knn = knearneigh(xy, 3),
    spatial.neighbour = listw2sn(listw),
    compact_weights = compact_weights(listw),
    grid_weights = grid_weights(8, 8),
    htest = moran.test(x, listw),
    mc.sim = moran.mc(x, listw, 19),
    jclist = joincount.test(x > 10, listw),
    jcmulti = joincount.multi(x > 10, listw),
    localmoran = localmoran_perm(x, listw, 19),
    localG = localG(x, listw),
    localC = localC_perm(x, listw, 19),
    local_jc_uni = local_joincount_uni(x > 11, "TRUE", nb2listw(nb, style = "B")),
    spcor = sp.correlogram(nb, x, 2, "I"),
    distance_correlogram = distance_correlogram(x, xy, 3, nsim = 19),
    semivariogram = v,
    cross_variogram = cross,
    semivariogram_cloud = semivariogram(x ~ 1, table, ~ east + north, cutoff = 1, cloud = TRUE),
    variogram_model = fit_variogram(v, "Sph"),
    coregionalization = fit_lmc(cross, variogram_model(1, "Exp", 1, 1)),
    variogram_shapes = variogram_shapes(FALSE),
    bubble_map = bubble_map(x, xy, plot = FALSE),
    mean_test = mean_test(x, listw),
    RStestlist = lm.RStests(lm(x ~ east, table), listw),
    spatial_lm = spatial_lm(x ~ east, table, listw),
    spatial_gls = spatial_gls(x ~ 1, table, locations = ~ east + north),
    autocor_screen = autocor_screen(table, listw),
    autocor_check = autocor_check(x, xy, nsim = 99)
  )
  saveRDS(objects, fixture("objects-1.rds"), compress = "xz")
  write.nb.gal(nb, fixture("grid-1.gal"))
  write.sn2gwt(listw2sn(listw), fixture("grid-1.gwt"))
}
