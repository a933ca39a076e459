calls_residuals <- quote(c(
  same(c("lm.morantest", "lm.RStests", "lm.LMtests", "SD.RStests"), fit, listw),
  same(c("lm.morantest.sad", "lm.morantest.exact"), fit, listw),
  same(c("localmoran.sad", "localmoran.exact", "localmoran.exact.alt"), fit, 1:2, nb),
  same(c("print.moransad", "summary.moransad"), lm.morantest.sad(fit, listw)),
  same(c("print.localmoransad", "summary.localmoransad", "as.data.frame.localmoransad"), localmoran.sad(fit, 1:2, nb)),
  same(c("print.localmoranex", "as.data.frame.localmoranex"), localmoran.exact(fit, 1:2, nb)),
  list(
    print.moranex = list(lm.morantest.exact(fit, listw)),
    print.summary.moransad = list(summary.moransad(lm.morantest.sad(fit, listw))),
    print.summary.localmoransad = list(summary.localmoransad(localmoran.sad(fit, 1:2, nb)))
  )
))
