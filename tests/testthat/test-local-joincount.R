test_that("counts are right, and p-values are hypergeometric", {
  high <- nc$rate > 2.5
  binary <- nb2listw(nc_nb, style = "B")
  result <- local_joincount_uni(high, "TRUE", binary, "greater", 49999, iseed = 1, no_repeat_in_row = TRUE)
  joins <- high * vapply(nc_nb, function(row) sum(high[row]), 0)
  expect_equal(result$BB, joins)
  exact <- phyper(joins - 1, sum(high) - 1, sum(!high), card(nc_nb), lower.tail = FALSE)
  expect_lt(max(abs(result[[2]] - exact)[joins > 0]), 0.01)
  expect_equal(is.na(result[[2]]), joins == 0)
  expect_refusal(local_joincount_uni(high, "yes", binary), "chosen")
  expect_refusal(local_joincount_uni(high, "TRUE", nc_lw), "binary")
})
