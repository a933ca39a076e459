test_that("probability maps match spdep", {
  needs("spdep")
  for (counts in list(rate_sample(80), list(cases = setNames(nc$sids74, nc$name), people = nc$births74))) {
    for (ids in list(NULL, paste0("r", seq_along(counts$cases)))) {
      for (side in c("less", "greater")) {
        expect_equal(
          probmap(counts$cases, counts$people, ids, side), spdep::probmap(counts$cases, counts$people, ids, side)
        )
      }
      expect_equal(choynowski(counts$cases, counts$people, ids), spdep::choynowski(counts$cases, counts$people, ids))
    }
  }
})

test_that("far upper tails are not lost in rounding", {
  expected <- log(sum(dpois(300:600, 160)))
  expect_equal(log(probmap(c(300, 20), c(1e4, 1e4), alternative = "greater")$pmap[1]), expected)
  expect_equal(log(choynowski(c(300, 20), c(1e4, 1e4), legacy = TRUE)$pmap[1]), expected)
})

test_that("doubtful counts are named", {
  expect_messages(
    probmap(c(1, 0), c(5, 0)), probmap(c(0.5, 1), c(5, 5)), choynowski(c(9, 9), c(2, 3)),
    probmap(1:2, c(5, 5), c("a", "a"))
  )
})
