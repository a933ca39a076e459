test_that("score tests match spdep under both names", {
  needs("spdep")
  statistics <- function(tests) unname(vapply(tests, function(test) c(test$statistic, test$p.value), numeric(2)))
  for (map in test_maps()) {
    fit <- lm(map$x ~ noise(length(map$x), 7))
    theirs <- quietly(spdep::lm.LMtests(fit, map$listw, TRUE, "all"))
    expect_equal(statistics(quietly(lm.RStests(fit, map$listw, test = "all"))), statistics(theirs))
  }
  fit <- lm(rate ~ nonwhite, nc)
  expect_named(lm.LMtests(fit, nc_lw, test = c("RLMlag", "RSerr")), c("adjRSlag", "RSerr"))
  expect_output(print.RStestlist.summary(summary.RStestlist(lm.RStests(fit, nc_lw, test = "all"))), "SARMA")
  expect_warning(lm.RStests(lm(rate ~ 1, nc), nc_lw, test = "all"), "told apart")
})
