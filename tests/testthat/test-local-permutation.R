test_that("every test keeps its level on continuous, skewed, count and rare-event noise", {
  withr::local_seed(1)
  weights <- grid_weights(60, 60, "queen", "B")
  star <- nb2listw(include.self(cell2nb(60, 60)), style = "B")
  kinds <- list(
    continuous = rnorm,
    skewed = function(n) rlnorm(n, 0, 2),
    count = function(n) rpois(n, 1),
    rare = function(n) rbinom(n, 1, 0.02)
  )
  for (kind in names(kinds)) {
    x <- kinds[[kind]](3600)
    results <- list(
      localmoran_perm(x, weights, 199), localmoran_perm(x, weights, 199, no_repeat_in_row = TRUE),
      localmoran_perm(x, weights, 9999, shared_draws = TRUE), localG_perm(x, weights, 199), localG_perm(x, star, 199),
      localC_perm(x, weights, 199), localC_perm(cbind(x, kinds[[kind]](3600)), weights, 199),
      localmoran_bv(rnorm(3600), x, weights), local_joincount_uni(x > quantile(x, 0.7), "TRUE", weights)
    )
    rates <- vapply(results, function(result) sum(as.data.frame(result)$p_sim <= 0.05, na.rm = TRUE) / 3600, 0)
    expect_true(all(rates < 0.07), label = paste(kind, toString(round(rates, 3))))
    if (kind %in% c("continuous", "skewed")) expect_true(all(rates[1:8] > 0.03), label = kind)
  }
})

test_that("draws without repeats have the moments that theory gives", {
  x <- exp(noise(49) / 2)
  for (shared in c(FALSE, TRUE)) {
    simulated <- localmoran_perm(x, grid(7), 99999, no_repeat_in_row = TRUE, iseed = 1, shared_draws = shared)
    expect_lt(max(abs(simulated[, "Var.Ii"] / localmoran(x, grid(7))[, "Var.Ii"] - 1)), 0.03)
  }
  from_r <- replay(localmoran_perm(x, grid(7), 999, no_repeat_in_row = TRUE))
  expect_equal(mean(from_r[, "Var.Ii"] / localmoran(x, grid(7))[, "Var.Ii"]), 1, tolerance = 0.03)
})

test_that("ties count in both tails", {
  result <- localmoran_perm(replace(numeric(400), c(47, 230), 0.1), grid(20), 499, iseed = 1)
  expect_gt(min(result[c(1, 150, 400), "Pr(folded) Sim"]), 0.9)
})

test_that("seeds fix the result, and iseed leaves the caller's stream alone", {
  x <- noise(6400)
  expect_identical(with_threads(1, localmoran_perm(x, grid(80), 99)), with_threads(2, localmoran_perm(x, grid(80), 99)))
  withr::local_seed(4)
  before <- .Random.seed
  expect_identical(localC_perm(nc$rate, nc_lw, 9, iseed = 3), localC_perm(nc$rate, nc_lw, 9, iseed = 3))
  expect_identical(.Random.seed, before)
})

test_that("local tests draw as they do by default under the ring", {
  x <- noise(400)
  run <- function() {
    with_threads(1, list(localmoran_perm(x, grid(20), 19), LOSH.mc(x, grid(20), nsim = 9), local_clusters(x, grid(20))))
  }
  expect_identical(withr::with_options(list(spautocor.rng = "ring"), run()), run())
})
