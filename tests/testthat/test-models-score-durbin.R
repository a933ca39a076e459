durbin_table <- function(tests) t(vapply(tests, function(test) c(test$statistic, test$parameter), c(0, 0)))

test_that("the Durbin tests match spdep", {
  needs("spdep")
  skip_if_not_installed("spdep", "1.4")
  for (map in test_maps()) {
    n <- length(map$x)
    table <- data.frame(y = map$x, a = noise(n, 2), b = exp(noise(n, 3)), f = gl(3, 1, n))
    listw <- map$listw
    for (fit in list(lm(y ~ a * b + f, table), lm(y ~ 0 + a + b, table), glm(round(y) ~ a + b, poisson, table))) {
      for (durbin in list(TRUE, ~b)) {
        run <- function(tests) {
          lapply(quietly(tests(fit, listw, TRUE, "all", durbin, table)), `[`, 1:(4 + isTRUE(durbin)))
        }
        expect_equal(run(SD.RStests), run(spdep::SD.RStests))
      }
    }
  }
})

test_that("the test of lagged covariates is n times an R squared, with weights too", {
  for (prior in list(rep(1, 100), nc$births74)) {
    fit <- lm(rate ~ nonwhite + east, nc, weights = prior)
    scaled <- sqrt(prior) * model.matrix(fit)
    explained <- fitted(lm(weighted.residuals(fit) ~ 0 + scaled + lag.listw(nc_lw, scaled[, -1])))
    tests <- durbin_table(SD.RStests(fit, nc_lw, test = "all"))
    expect_equal(unname(tests["SDM_RSWX", ]), c(100 * sum(explained^2) / deviance(fit), 2))
    expect_equal(tests["SDM_RSlag", ], durbin_table(lm.RStests(fit, nc_lw, test = "RSlag"))[1, ], ignore_attr = TRUE)
  }
})

test_that("a lag that the model has already adds no degree of freedom", {
  lagged <- lag.listw(nc_lw, nc$east)
  expect_equal(SD.RStests(lm(rate ~ east + lagged, nc), nc_lw, test = "SDEM_RSWX")[[1]]$parameter, c(df = 1))
  # Every site has three neighbours, so the lag of the intercept is a constant.
  nearest <- nb2listw(knn2nb(knearneigh(nc_xy, 3)), style = "B")
  expect_equal(quietly(SD.RStests(lm(rate ~ east, nc), nearest, test = "SDEM_RSWX"))[[1]]$parameter, c(df = 1))
})

test_that("faults in the Durbin terms are named", {
  fit <- lm(rate ~ east + factor(north > 100), nc)
  expect_silent(SD.RStests(fit, nc_lw, Durbin = ~east))
  expect_messages(
    SD.RStests(fit, nc_lw), SD.RStests(fit, nc_lw, Durbin = ~north), SD.RStests(fit, nc_lw, Durbin = FALSE),
    SD.RStests(lm(rate ~ 1, nc), nc_lw), SD.RStests(fit, nc_lw, test = "RSerr")
  )
})
