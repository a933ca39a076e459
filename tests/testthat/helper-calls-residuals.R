calls_residuals <- quote(c(
  same(c("lm.morantest", "lm.RStests", "lm.LMtests"), fit, listw)
))
