test_that("fits that are not least squares give spdep's numbers and a warning", {
  needs("spdep")
  statistics <- function(tests) unname(vapply(tests, function(test) test$statistic[[1]], 0))
  fits <- list(
    glm(sids74 ~ nonwhite + I(2 * nonwhite) + east, poisson, nc, offset = log(births74)),
    glm(as.numeric(sids74 > 4) ~ nonwhite, binomial, nc),
    glm(sids74 / births74 ~ nonwhite, quasibinomial, nc, weights = births74),
    glm(births74 ~ east, Gamma("log"), nc)
  )
  # A robust fit has this shape: the QR decomposition of its last weights, and no prior ones.
  robust <- lm(rate ~ nonwhite, nc, weights = 1 / (1 + rate))
  fits$robust <- structure(robust[names(robust) != "weights"], class = c("robust", "lm"))
  for (fit in fits) {
    expect_warning(ours <- lm.morantest(fit, nc_lw), class = "spautocor_warning_approximate")
    expect_same_test(ours, spdep::lm.morantest(fit, nc_lw))
    expect_warning(lm.RStests(fit, nc_lw), class = "spautocor_warning_approximate")
    theirs <- quietly(spdep::lm.LMtests(fit, nc_lw, test = "all"))
    expect_equal(statistics(quietly(lm.RStests(fit, nc_lw, test = "all"))), statistics(theirs))
  }
})

test_that("least squares under another name is not warned of", {
  plain <- lm(rate ~ nonwhite, nc, weights = births74)
  for (fit in list(glm(rate ~ nonwhite, gaussian, nc, births74), `class<-`(plain, c("other", "lm")))) {
    expect_same_test(expect_silent(lm.morantest(fit, nc_lw)), lm.morantest(plain, nc_lw))
    expect_equal(lm.RStests(fit, nc_lw, test = "SARMA")[[1]][1:3], lm.RStests(plain, nc_lw, test = "SARMA")[[1]][1:3])
  }
})

test_that("rows in another order are named, with rows dropped too", {
  listw <- nb2listw(poly2nb(nc, row.names = nc$name))
  table <- data.frame(name = nc$name, y = replace(nc$rate, 7, NA), x = nc$nonwhite, row.names = nc$name)
  sorted <- table[order(table$name), ]
  by_column <- `row.names<-`(sorted, NULL)
  expect_silent(lm.morantest(lm(y ~ x, table), listw))
  expect_silent(lm.morantest(lm(y ~ x, table), nc_lw))
  expect_messages(
    lm.morantest(lm(y ~ x, sorted), listw), lm.RStests(lm(x ~ 1, sorted), listw),
    lm.morantest(lm(y ~ x, by_column), listw),
    lm.morantest(lm(x ~ 1, sorted), listw, spChk = TRUE), lm.morantest(glm(sids74 ~ east, poisson, nc), nc_lw),
    lm.morantest(lm(cbind(east, north) ~ 1, nc), nc_lw), lm.morantest(lm(east ~ I(2 * east), nc), nc_lw),
    lm.RStests(lm(east ~ 1, nc), nb2listw(nc_nb, style = "B"), test = "RSerr")
  )
})
