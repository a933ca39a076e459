test_that("a fit can be taken apart and updated like one of lm()", {
  table <- transform(holdings(), a = replace(a, 8, NA))
  wanted <- lm(y ~ a + f, table)
  fits <- quietly(list(spatial_lm(y ~ a + f, table, grid(6)), spatial_gls(y ~ a + f, table, "Exp", ~ east + north)))
  for (fit in fits) {
    expect_equal(formula(fit), formula(wanted))
    expect_equal(terms(fit), terms(wanted))
    expect_equal(model.matrix(fit), model.matrix(wanted))
    expect_equal(model.frame(fit), model.frame(wanted))
    expect_equal(formula(quietly(update(fit, . ~ . - f))), y ~ a)
    expect_null(weights(fit))
  }
  expect_equal(colnames(model.matrix(quietly(update(fits[[1]], Durbin = ~a))))[5], "lag.a")
})

test_that("broom's tables hold the impacts, the pseudo R-squared and the fitted values", {
  needs("generics")
  gappy <- transform(nc, rate = replace(rate, 50, NA))
  fit <- quietly(spatial_lm(rate ~ nonwhite + east, gappy, nc_lw))
  impacts <- generics::tidy(fit, impacts = TRUE)
  expect_equal(impacts$estimate[impacts$impact == "total"], fit$impacts$total)
  expect_true(all(impacts$conf.low < impacts$estimate & impacts$estimate < impacts$conf.high))
  expect_equal(generics::glance(fit)$pseudo.r.squared, cor(fitted(fit), nc$rate[-50])^2)
  expect_named(generics::augment(fit), c("rate", "nonwhite", "east", ".fitted", ".resid"))
  added <- generics::augment(fit, gappy)
  expect_equal(added$.fitted + added$.resid, gappy$rate)
  expect_equal(generics::augment(fit, newdata = nc, listw = nc_lw)$.fitted, unname(predict(fit, nc, nc_lw)))
  expect_true(is.na(generics::glance(quietly(update(fit, method = "2sls")))$AIC))
})

test_that("fits of the first release work, or ask to be refitted", {
  needs("generics")
  withr::local_pdf(NULL)
  for (fit in readRDS(test_path("fixtures", "objects-1.rds"))[c("spatial_lm", "spatial_gls")]) {
    expect_equal(predict(fit), fitted(fit))
    expect_s3_class(formula(fit), "formula")
    expect_silent(plot(fit))
    expect_true(generics::glance(fit)$pseudo.r.squared >= 0)
    for (method in c(model.matrix, model.frame, simulate, model_tests, generics::augment)) {
      expect_error(method(fit), class = "spautocor_error_refit")
    }
    expect_refusal(predict(fit, data.frame(x = 1)), "Refit")
  }
})

test_that("the residual plot draws for each kind of fit, and restores the layout", {
  withr::local_pdf(NULL)
  expect_silent(plot(spatial_lm(rate ~ nonwhite, nc, nc_lw), col = "blue", main = "Mine"))
  expect_silent(plot(quietly(spatial_gls(rate ~ nonwhite, nc)), which = 3))
  expect_equal(par("mfrow"), c(1, 1))
})
