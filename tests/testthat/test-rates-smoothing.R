test_that("global and local smoothing match spdep", {
  needs("spdep")
  for (map in test_maps()) {
    nb <- map$listw$neighbours
    counts <- rate_sample(length(nb))
    cases <- setNames(counts$cases, paste0("r", seq_along(nb)))
    for (family in c("poisson", "binomial")) {
      expect_equal(EBest(cases, counts$people, family), spdep::EBest(cases, counts$people, family))
    }
    for (geoda in c(FALSE, TRUE)) {
      theirs <- quietly(spdep::EBlocal(cases, counts$people, nb, TRUE, geoda = geoda))
      expect_equal(quietly(EBlocal(cases, counts$people, nb, geoda = geoda)), theirs)
    }
  }
})

test_that("smoothed rates lie nearer the true ones than raw rates do", {
  withr::local_seed(1)
  people <- round(exp(runif(2000, 4, 8)))
  truth <- rgamma(2000, 10, 1000)
  rates <- EBest(rpois(2000, people * truth), people)
  expect_lt(mean((rates$estmm - truth)^2), mean((rates$raw - truth)^2) / 3)
  expect_equal(attr(rates, "parameters")$a, var(truth), tolerance = 0.15)
})

test_that("rates that vary no more than chance become their mean, and large integers do not overflow", {
  expect_equal(EBest(c(10, 11, 19), c(100, 100, 200))$estmm, rep(0.1, 3))
  expect_equal(EBest(as.integer(c(2e9, 1e9)), as.integer(c(2e9, 2e9)))$estmm, c(1, 0.5))
  expect_equal(EBlocal(nc$sids74, nc$births74, include.self(nc_nb)), EBlocal(nc$sids74, nc$births74, nc_nb))
})

test_that("faulty counts are named", {
  line <- cell2nb(1, 4)
  expect_messages(
    EBest(1:3, 1:4), EBest(c(1, NA), c(5, 5)), EBest(c(1, -999), c(5, 5)), EBest(c(1, 0), c(5, 0)),
    EBest(c(500, 900), c(2, 3)), EBest(c(0, 0), c(5, 5)), EBest(c(6, 1), c(5, 5), "binomial"),
    EBest(c(10, 11, 19), c(100, 100, 200), "binomial"), EBest(1e200, 1), EBlocal(c(0, 0, 0, 2), rep(9, 4), line),
    EBlocal(1:3, 11:13, line), EBlocal(setNames(1:4, rev(attr(line, "region.id"))), 11:14, line)
  )
})
