lag <- spatial_lm(rate ~ nonwhite, nc, nc_lw)
error <- update(lag, model = "error")
durbin <- update(lag, durbin = TRUE)

test_that("nested models are tested in either order, and one model against least squares", {
  gain <- function(small, large) 2 * c(logLik(large) - logLik(small))
  plain <- lm(rate ~ nonwhite, nc)
  for (small in list(lag, error, update(lag, model = "slx"))) {
    expect_equal(anova(small, durbin)$Chisq, c(NA, gain(small, durbin)))
    expect_equal(anova(durbin, small)$`Pr(>Chisq)`[2], pchisq(gain(small, durbin), 1, lower.tail = FALSE))
  }
  expect_equal(anova(lag)$Chisq[2], gain(plain, lag))
  expect_equal(anova(lag)$AIC, c(AIC(plain), AIC(lag)))
  expect_equal(anova(durbin, lag, plain, test = "Chisq")$Df, c(NA, 1, 1))
  expect_output(print(anova(lag, durbin)), "durbin: Spatial Durbin lag model")
})

test_that("a covariance is tested against independent errors as in nlme", {
  needs("nlme")
  for (method in c("REML", "ML")) {
    fit <- spatial_gls(nonwhite ~ east, nc, "Sph", method = method)
    expect_equal(anova(fit)$logLik[1], c(logLik(nlme::gls(nonwhite ~ east, plain_table(nc), method = method))))
  }
})

test_that("models that cannot be compared get no test", {
  expect_true(is.na(quietly(anova(lag, error))$Chisq[2]))
  expect_messages(
    anova(lag, error),
    anova(lag, update(lag, . ~ east + north)),
    anova(lag, update(durbin, listw = nb2listw(nc_nb, style = "S"))),
    anova(lag, update(lag, log1p(.) ~ .)),
    anova(error, update(error, durbin = TRUE, robust = TRUE)),
    anova(spatial_gls(nonwhite ~ east, nc, "Sph"), spatial_gls(nonwhite ~ 1, nc, "Sph")),
    anova(lag, 1)
  )
})
