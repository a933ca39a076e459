test_that("curves are ordered by their sorted ranks, and leave the envelope only if they are rejected", {
  for (side in c("two.sided", "greater", "less")) {
    curves <- matrix(noise(40 * 5, 3), 5)
    tails <- list(less = apply(curves, 1, rank), greater = apply(-curves, 1, rank))
    ranks <- tails[[side]] %||% pmin(tails$less, tails$greater)
    keys <- apply(ranks, 1, function(own) sum(sort(own) * 50^(4:0)))
    found <- vapply(1:40, function(curve) {
      test <- global_envelope(curves[, curve], curves[, -curve], 0.9, side)
      c(test$p.value, any(curves[, curve] < test$global.low | curves[, curve] > test$global.high))
    }, numeric(2))
    expect_equal(found[1, ], rank(keys, ties.method = "max") / 40)
    expect_equal(found[2, ] == 1, found[1, ] <= 0.1)
  }
})

test_that("noise is rejected about as often as it should be, and a field far more often", {
  xy <- scatter(60)
  rejects <- function(result) attr(result, "global.p") <= 0.1
  correlogram <- function(x) rejects(distance_correlogram(x, xy, 6, nsim = 39))
  variogram <- function(z) rejects(semivariogram(z ~ 1, data.frame(xy, z), ~ X1 + X2, width = 0.1, nsim = 39))
  withr::local_seed(1)
  expect_lt(abs(mean(replicate(100, correlogram(rlnorm(60)))) - 0.1), 0.07)
  expect_lt(abs(mean(replicate(60, variogram(rpois(60, 0.5)))) - 0.1), 0.09)
  expect_gt(mean(apply(stretched_fields(xy, 0.2, 0, 1, 20, 2), 2, correlogram)), 0.8)
})

test_that("directions share the level, and each variable has its own test", {
  v <- with_threads(1, semivariogram(cbind(nonwhite, z = noise(100)) ~ 1, nc, alpha = c(0, 90), nsim = 199))
  p <- attr(v, "global.p")
  expect_named(p, c("nonwhite", "z"))
  outside <- tapply(v$gamma < v$global.low | v$gamma > v$global.high, v$id, any)
  expect_equal(c(outside[names(p)]), p <= 0.05)
  expect_equal(p[["nonwhite"]], 2 / 200)
  expect_output(print(v), "p = 0.01 (nonwhite)", fixed = TRUE)
  expect_true(is.na(attr(distance_correlogram(nc$nonwhite, nc, nsim = 0), "global.p")))
})

test_that("a one-sided test of Geary's C looks at its low values", {
  p <- function(alternative) {
    attr(with_threads(1, distance_correlogram(nc$nonwhite, nc, c(0, 50, 90), "geary", 99, alternative)), "global.p")
  }
  expect_equal(c(p("greater"), p("less")), c(0.01, 1))
})
