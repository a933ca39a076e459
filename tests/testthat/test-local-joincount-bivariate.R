test_that("both kinds of count match spdep, and their p-values are hypergeometric", {
  binary <- nb2listw(nc_nb, style = "B")
  x <- nc$nonwhite > 0.35
  for (z in list(nc$births74 < 3000, !x, nc$nonwhite < 0.25)) {
    result <- local_joincount_bv(x, z, binary, 19999, "greater", iseed = 1)
    together <- any(x & z)
    around <- if (together) x & z else z
    joins <- (if (together) around else x) * vapply(nc_nb, function(row) sum(around[row]), 0)
    expect_equal(result$join_count, joins)
    marked <- sum(around) - together
    exact <- phyper(joins - 1, marked, 99 - marked, card(nc_nb), lower.tail = FALSE)
    expect_equal(is.na(result$p_sim), joins == 0)
    expect_lt(max(abs(result$p_sim - exact), na.rm = TRUE), 0.015)
  }
  skip_if_not_installed("spdep", "1.4")
  for (z in list(nc$births74 < 3000, !x)) {
    ours <- local_joincount_bv(x, z, binary, 9)
    theirs <- spdep::local_joincount_bv(x, z, binary, 9)
    expect_equal(ours[1], theirs[1])
    expect_equal(is.na(ours), is.na(theirs))
  }
})
