# Every released function that draws, on a map of `n` sites. What these give under a seed is a promise to users.
seeded_calls <- function(n) {
  xy <- scatter(n, 11)
  nb <- quietly(knn2nb(knearneigh(xy, 5), sym = TRUE))
  listw <- nb2listw(nb)
  binary <- nb2listw(nb, style = "B")
  unequal <- nb2listw(nb, lapply(nbdists(nb, xy), function(distances) 1 / sqrt(distances)))
  star <- nb2listw(include.self(nb), style = "B")
  x <- exp(noise(n, 12) / 2) + xy[, 1] / 4
  y <- noise(n, 13)
  classes <- cut(y, c(-Inf, -0.5, 0.7, Inf))
  near <- seq_len(min(n, 3000))
  sites <- data.frame(east = xy[, 1], north = xy[, 2], x)[near, ]
  side <- floor(sqrt(n))
  cells <- matrix(x[seq_len(side^2)], side)
  pointwise <- c("envelope.low", "envelope.high")
  calls <- alist(
    moran.mc = moran.mc(x, listw, 199)[c("res", "p.value")],
    moran.mc_unequal = moran.mc(x, unequal, 37)$res,
    moran.mc_boot = moran.mc(x, listw, 37, return_boot = TRUE)$t,
    moran.mc_grid = moran.mc(cells, grid_weights(cells, type = "queen"), 37)$res,
    geary.mc = geary.mc(x, listw, 199)[c("res", "p.value")],
    joincount.mc = lapply(joincount.mc(classes, binary, 99), `[`, c("res", "p.value")),
    joincount.mc_many = lapply(joincount.mc(cut(rank(x), 12), listw, 19), `[[`, "res"),
    sp.mantel.mc = sp.mantel.mc(x, listw, 99, "sokal")$res,
    moran_bv = moran_bv(x, y, listw, 99)$t,
    cross_product_test = cross_product_test(x, listw, "squared", 99)$res,
    cross_product_test_function = cross_product_test(classes, listw, `==`, 99)$res,
    csr_test = csr_test(xy, nsim = 9)$res,
    csr_test_window = csr_test(xy, c(0, 0, 1, 1), nsim = 9)$res,
    autocor_screen = autocor_screen(cbind(x, y), listw, nsim = 199)$p.value,
    autocor_screen_covariates = autocor_screen(cbind(x, y), listw, "geary", 199, covariates = xy)$p.value,
    localmoran_perm = localmoran_perm(x, listw, 99),
    localmoran_perm_distinct = localmoran_perm(x, unequal, 49, no_repeat_in_row = TRUE),
    localmoran_perm_shared = localmoran_perm(x, listw, 99, shared_draws = TRUE),
    localmoran_perm_iseed = localmoran_perm(x, listw, 19, iseed = 3),
    localmoran_perm_grid = localmoran_perm(cells, grid_weights(cells), 19),
    localG_perm = attr(localG_perm(x, unequal, 99), "internals"),
    localG_perm_star = attr(localG_perm(x, star, 99), "internals"),
    localC_perm = attr(localC_perm(x, listw, 99), "pseudo-p"),
    localC_perm_several = attr(localC_perm(cbind(x, y), listw, 49), "pseudo-p"),
    localmoran_bv = localmoran_bv(x, y, listw, 99),
    local_joincount_uni = unclass(local_joincount_uni(y > 0.5, "TRUE", binary, ties.method = "random"))[1:3],
    distance_correlogram = distance_correlogram(sites$x, xy[near, ], 5, nsim = 39)[c(pointwise, "p.value")],
    distance_correlogram_geary = distance_correlogram(sites$x, xy[near, ], 5, "geary", 19)[c(pointwise, "p.value")],
    semivariogram = semivariogram(x ~ 1, sites, ~ east + north, nsim = 39)[pointwise],
    simulate_ar1 = simulate_ar1(n, 0.6, nsim = 2),
    simulate_sar = simulate_sar(listw, 0.6, nsim = 2),
    moran.mc_r_draws = withr::with_options(list(spautocor.rng = "R"), moran.mc(x, listw, 9)$res),
    localmoran_perm_r_draws = withr::with_options(list(spautocor.rng = "R"), localmoran_perm(x, listw, 9))
  )
  scope <- environment()
  # The number after the call shows that it took as much of R's stream as before.
  lapply(calls, function(call) withr::with_seed(7, list(fingerprint(quietly(eval(call, scope))), stats::runif(1))))
}

# Forty values spread over each column, and two sums that any other value would move.
fingerprint <- function(result) {
  columns <- if (is.matrix(result)) asplit(unclass(result), 2) else result
  if (is.list(columns)) return(unname(lapply(columns, fingerprint)))
  values <- as.double(result)
  spread <- unique(round(seq(1, length(values), length.out = 40)))
  list(values[spread], sum(abs(values), na.rm = TRUE), sum(abs(values) * seq_along(values), na.rm = TRUE))
}
