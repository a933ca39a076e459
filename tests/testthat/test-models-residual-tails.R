test_that("exact deviates are those of the F distribution, far into both tails", {
  for (df in list(c(1, 2), c(3, 40), c(200, 300))) {
    for (p in c(0.5, 0.3, 1e-3, 1e-5, if (df[1] > 1) 1e-12)) {
      for (lower in c(TRUE, FALSE)) {
        share <- qbeta(p, df[1] / 2, df[2] / 2, lower.tail = lower)
        if (min(share, 1 - share) < 1e-11) next
        expect_equal(exact_deviate(rep(c(1 - share, -share), df)), qnorm(p, lower.tail = lower), tolerance = 1e-8)
      }
    }
  }
})

test_that("the local shortcuts agree with the general formulas", {
  for (zeros in c(1, 20, 3000)) {
    statistic <- c(-1.9, -0.4, -1e-4, 0, 1e-7, 0.002, 0.5, 2.9)
    tau <- cbind(3, 0, -2)[rep(1, 8), ] - statistic
    spectra <- lapply(1:8, function(site) rep(tau[site, ], c(1, zeros, 1)))
    expect_equal(local_exact_deviates(statistic, 3, -2, zeros), vapply(spectra, exact_deviate, 0), tolerance = 1e-8)
    expect_equal(local_saddlepoint(tau, zeros), vapply(spectra, function(tau) find_saddlepoint(tau)$root, 0))
  }
})

test_that("the saddlepoint deviate is smooth through the mean, at any scale", {
  values <- exp(noise(30))
  search <- saddlepoint_search(1e-8, 1000, 1e-4)
  deviates <- function(scale) {
    vapply(c(-1e-3, -1e-6, 0, 1e-9, 1e-5, 1e-3), function(gap) {
      spectrum_saddlepoint(scale * (values - mean(values) - gap), search)[[1]]
    }, 0)
  }
  expect_false(is.unsorted(deviates(1)))
  expect_lt(diff(range(deviates(1))), 0.02)
  for (scale in c(1e-9, 1e9)) expect_equal(deviates(scale), deviates(1), tolerance = 1e-4)
})
