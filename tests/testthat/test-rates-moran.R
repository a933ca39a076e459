test_that("the empirical Bayes index matches spdep draw for draw", {
  needs("spdep")
  for (map in test_maps()) {
    listw <- map$listw
    counts <- rate_sample(length(map$x))
    for (centred in c(TRUE, FALSE)) {
      run <- function(test) {
        replay(test(counts$cases, counts$people, listw, 19, TRUE, "less", subtract_mean_in_numerator = centred))
      }
      expect_equal(run(EBImoran.mc), quietly(run(spdep::EBImoran.mc)))
    }
  }
  as_boot <- function(test) unclass(replay(test(nc$sids74, nc$births74, nc_lw, 19, return_boot = TRUE)))
  expect_equal(as_boot(EBImoran.mc)[c("t0", "t", "data")], quietly(as_boot(spdep::EBImoran.mc))[c("t0", "t", "data")])
})

test_that("the index keeps its size where populations differ", {
  withr::local_seed(3)
  listw <- compact_weights(cell2nb(10, 10))
  people <- rep(c(100, 20000), c(30, 70))
  p_values <- replicate(400, pseudo_p(EBImoran.mc(rpois(100, people / 100), people, listw, 99)))
  expect_lt(abs(mean(p_values <= 0.05) - 0.05), 0.03)
})

test_that("equal rates have no index", {
  for (rate in c(0, 0.1)) {
    expect_warning(test <- EBImoran.mc(nc$births74 * rate, nc$births74, nc_lw, 9), class = "spautocor_warning_constant")
    expect_true(is.na(test$p.value))
  }
})
