test_that("each model gets the tests that apply to it", {
  tests <- function(...) model_tests(quietly(spatial_lm(rate ~ nonwhite, nc, nc_lw, ...)))$test
  expect_equal(tests("lag"), c("LR", "Wald", "residual LM", "Breusch-Pagan"))
  expect_equal(tests("error"), c("LR", "Wald", "Hausman", "Breusch-Pagan"))
  expect_equal(tests("sac"), c("LR", "Wald", "Breusch-Pagan"))
  expect_equal(tests(method = "2sls"), c("Wald", "residual LM", "Breusch-Pagan"))
  expect_equal(tests("error", robust = TRUE), c("Wald", "Breusch-Pagan"))
  expect_equal(model_tests(spatial_lm(nonwhite ~ 1, nc, nc_lw, "error"))$test, c("LR", "Wald", "Hausman"))
  expect_equal(model_tests(spatial_gls(nonwhite ~ east, nc, "Sph"))$test, c("LR", "Breusch-Pagan"))
})

test_that("the slx model's tests are those of least squares", {
  plain <- lm(rate ~ nonwhite + lag.listw(nc_lw, nonwhite), nc)
  found <- model_tests(spatial_lm(rate ~ nonwhite, nc, nc_lw, "slx"))
  wanted <- c(coef(summary(plain))[3, 3]^2, lm.RStests(plain, nc_lw)$RSerr$statistic)
  expect_equal(found$statistic[2:3], unname(wanted))
})

test_that("the Hausman test is Pace and LeSage's under asymmetric weights", {
  fit <- spatial_lm(rate ~ nonwhite + east, nc, nc_lw, "error")
  design <- model.matrix(fit)
  carried <- solve(crossprod(design), t(design)) %*% solve(diag(100) - coef(fit)[[1]] * listw2mat(nc_lw))
  gap <- coef(lm(rate ~ nonwhite + east, nc)) - coef(fit)[-1]
  wanted <- sum(gap * solve(sigma(fit)^2 * tcrossprod(carried) - vcov(fit)[-1, -1], gap))
  expect_equal(model_tests(fit)$statistic[3], wanted, tolerance = 1e-6)
})

test_that("the residual test after 2SLS keeps its level", {
  listw <- compact_weights(grid(12))
  x <- noise(144)
  responses <- spread_through(as_weights(listw), 0.5, x + matrix(noise(144 * 150, 2), 144))
  p_value <- function(y) model_tests(quietly(spatial_lm(y ~ x, NULL, listw, method = "2sls")))$p.value[2]
  expect_gt(ks.test(apply(responses, 2, p_value), "punif")$p.value, 0.01)
})

test_that("the summary points from unequal variances to the remedy", {
  x <- exp(noise(400) / 2)
  y <- x + x * noise(400, 2)
  expect_output(print(summary(spatial_lm(y ~ x, NULL, grid(20)))), "2SLS")
  expect_output(print(summary(spatial_lm(y ~ x, NULL, grid(20), "error"))), "robust")
})
