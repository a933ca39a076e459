by_ring <- function(code, threads = 2) withr::with_options(list(spautocor.rng = "ring"), with_threads(threads, code))
near <- compact_weights(scatter(1500), k = 5)
skewed <- exp(noise(1500))

test_that("every global test turns the ring, with the same observed value and on any number of threads", {
  classes <- cut(rank(skewed), 3)
  tests <- alist(
    moran.mc(skewed, near, 150)$res, geary.mc(skewed, near, 150)$res, sp.mantel.mc(skewed, near, 150, "sokal")$res,
    joincount.mc(classes, near, 150)[[2]]$res, cross_product_test(classes, near, `==`, 150)$res,
    with(moran_bv(skewed, noise(1500, 2), near, 150), c(t, t0))
  )
  for (test in tests) {
    turned <- by_ring(eval(test))
    shuffled <- with_threads(2, eval(test))
    expect_identical(by_ring(eval(test), 1), turned)
    expect_equal(turned[151], shuffled[151])
    expect_false(isTRUE(all.equal(turned, shuffled)))
    expect_gt(t.test(turned[-151], shuffled[-151])$p.value, 0.001)
  }
})

test_that("the draws have the exact moments, on a sorted grid and on tied and skewed values", {
  cells <- grid_weights(70, 70)
  for (x in list(1:4900, rep(0:1, c(4800, 100)), sort(exp(noise(4900))))) {
    for (pair in list(c(moran.test, moran.mc), c(geary.test, geary.mc))) {
      theory <- pair[[1]](x, cells, tail = "skewed")
      draws <- (by_ring(pair[[2]](x, cells, 5000))$res[1:5000] - theory$estimate[[2]]) / sqrt(theory$estimate[[3]])
      expect_lt(abs(mean(draws)), 4 / sqrt(5000))
      expect_equal(mean(draws^2), 1, tolerance = 0.1)
      expect_lt(abs(mean(draws^3) - theory$parameter[[1]]), 0.35)
    }
  }
})

test_that("the observed value takes every rank equally often, within one block and across several", {
  listw <- grid_weights(24, 24)
  for (nsim in c(9, 99)) {
    p <- by_ring(replicate(300, pseudo_p(moran.mc(rlnorm(576), listw, nsim))))
    expect_gt(chisq.test(tabulate(ceiling(10 * p - 1e-9), 10))$p.value, 0.001)
  }
  expect_lt(by_ring(mean(replicate(200, pseudo_p(moran.mc(sample(576) <= 12, listw, 19))) <= 0.1)), 0.16)
  expect_equal(by_ring(pseudo_p(moran.mc(1:576, listw, 999))), 0.001)
})

test_that("a screen has the draws of the one-variable test, dense or sparse", {
  needs("Matrix")
  genes <- withr::with_seed(3, sapply(rep(c(0.004, 0.05, 0.15, 0.6), 5), function(mean) rpois(1500, mean)))
  for (case in list(list("moran", moran.mc), list("geary", geary.mc))) {
    wanted <- apply(genes, 2, function(x) by_ring(pseudo_p(case[[2]](x, near, 299))))
    expect_equal(by_ring(autocor_screen(genes, near, case[[1]], 299))$p.value, wanted)
    expect_equal(by_ring(autocor_screen(Matrix::Matrix(genes, sparse = TRUE), near, case[[1]], 299))$p.value, wanted)
  }
})

test_that("a screen with covariates regresses each draw again", {
  xy <- scatter(1500)
  null <- matrix(noise(1500 * 40, 4), 1500) + 5 * xy[, 1]
  trend <- cbind(xy, xy^2, sin(9 * xy), cos(9 * xy))
  for (statistic in c("moran", "geary")) {
    turned <- by_ring(autocor_screen(null, near, statistic, 999, trend))$p.value
    differences <- turned - autocor_screen(null, near, statistic, 0, trend)$p.value
    expect_lt(max(abs(differences)), 0.07)
  }
})

test_that("the parts of a future plan join to the same draws", {
  needs("future")
  skip_on_os("windows")
  both <- function() by_ring(list(moran.mc(skewed, near, 333), autocor_screen(cbind(skewed, 1:1500), near, nsim = 99)))
  alone <- both()
  old <- quietly(future::plan(future::multicore, workers = 2))
  withr::defer(future::plan(old))
  expect_identical(both(), alone)
})

test_that("small maps, local tests and envelopes draw as by default, and new tests prefer the ring", {
  calls <- alist(
    moran.mc(nc$rate, nc_lw, 19), localmoran_perm(skewed, near, 19),
    distance_correlogram(skewed[1:600], scatter(600), 3, nsim = 19)
  )
  for (call in calls) expect_identical(by_ring(eval(call)), with_threads(2, eval(call)))
  preferring <- function() simulate_statistic(as_weights(near), "product", skewed, 1, 19, prefer_ring = TRUE)
  plain <- function() simulate_statistic(as_weights(near), "product", skewed, 1, 19)
  expect_identical(with_threads(2, preferring()), by_ring(plain()))
  expect_identical(replay(preferring()), replay(plain()))
})
