calls_residuals <- quote(c(
  same(c("lm.morantest", "lm.RStests", "lm.LMtests", "SD.RStests"), fit, listw)
))
