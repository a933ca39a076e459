test_that("robust errors of the slx model are the sandwich of lm()", {
  table <- transform(holdings(), y = y * b^2)
  wanted <- lm(y ~ a + lag.listw(grid(6), a), table, weights = count)
  design <- model.matrix(wanted) * sqrt(table$count)
  sandwich <- function(factor) {
    crossprod(design %*% solve(crossprod(design)) * weighted.residuals(wanted) * factor)
  }
  fit <- function(robust) spatial_lm(y ~ a, table, grid(6), "slx", weights = count, robust = robust)
  expect_equal(vcov(fit(TRUE)), sandwich(1 / (1 - hatvalues(wanted))), ignore_attr = TRUE)
  expect_equal(vcov(fit("HC1")), sandwich(sqrt(36 / 33)), ignore_attr = TRUE)
  expect_equal(vcov(fit(FALSE)), vcov(wanted), ignore_attr = TRUE)
  expect_equal(c(logLik(fit(FALSE)), sigma(fit(FALSE))), c(logLik(wanted), sigma(wanted)))
  expect_equal(residuals(fit(FALSE)), residuals(wanted))
})

test_that("robust intervals cover a slope under unequal variances, and plain ones do not", {
  withr::local_seed(1)
  listw <- compact_weights(grid(12))
  x <- rnorm(144)
  spread <- solve(diag(144) - 0.6 * listw2mat(listw))
  covers <- function(y, ...) prod(confint(quietly(spatial_lm(y ~ x, NULL, listw, ...)), "x") - 1) < 0
  errors <- spread %*% (matrix(rnorm(144 * 100), 144) * abs(x))
  expect_gt(mean(apply(x + errors, 2, covers, "error", robust = TRUE)), 0.89)
  lagged <- drop(spread %*% x) + errors
  expect_gt(mean(apply(lagged, 2, covers, method = "2sls", robust = TRUE)), 0.89)
  expect_lt(mean(apply(lagged, 2, covers, method = "2sls")), 0.85)
})

test_that("robust errors of a likelihood fit are the usual ones when all residuals have one size", {
  fit <- list(design = cbind(1, nc$east), signal = nc$east / 100, residuals = sign(noise(100)), sigma2 = 1)
  fit$values <- c(rho = 0.5, lambda = 0.2)
  with_system(as_weights(nc_lw), function(system) {
    spreads <- lapply(fit$values, factorised_spread, system = system)
    derivative <- function(name) -100 * vapply(spreads, function(spread) spread[[name]][1], 0)
    optimum <- list(estimate = fit$values, slope = derivative("mean"), curvature = derivative("slope"))
    covariance <- function(robust) autoregression_covariance(fit, optimum, system, 1, robust)
    expect_equal(covariance("HC0"), covariance(NULL), ignore_attr = TRUE)
  })
})

test_that("a large map is solved by series, with the results of a factorisation", {
  xy <- scatter(5200)
  for (style in c("W", "B")) {
    weights <- as_weights(nb2listw(quietly(dnearneigh(xy, 0, 0.02)), style = style, zero.policy = TRUE))
    rho <- 0.7 / core_run(wrap__spectral_radius, weights)
    with_system(weights, function(system) {
      fields <- c("mean", "slope")
      expect_equal(spread_at(weights, rho)[fields], factorised_spread(system, rho)[fields], tolerance = 0.005)
      solved <- solve_system(system, rho, xy, xy)
      expect_equal(spread_through(weights, rho, xy), solved$plain)
      expect_equal(spread_through(weights, rho, xy, transposed = TRUE), solved$transposed)
    })
  }
})

test_that("2SLS recovers a known model on a large map, whatever the scales", {
  listw <- compact_weights(grid(75))
  x <- noise(75^2)
  y <- spread_through(as_weights(listw), 0.5, 2 * x + noise(75^2, 2))[, 1]
  fit <- spatial_lm(y ~ x, NULL, listw, method = "2sls")
  expect_equal(unname(coef(fit)[-2]), c(0.5, 2), tolerance = 0.03)
  total <- summary(fit)$impact_tests[3, ]
  expect_equal(c(total$conf.low, total$conf.high), total$estimate + c(-1.96, 1.96) * total$std.error, tolerance = 0.005)
  scaled <- spatial_lm(I(y * 1e-9 + 1e-4) ~ I(x * 1e-3 + 5e3), NULL, listw, method = "2sls")
  expect_equal(unname(coef(summary(scaled))[-2, 3]), unname(coef(summary(fit))[-2, 3]), tolerance = 1e-5)
})

test_that("the messages of spatial_lm() stay as they are", {
  table <- holdings()
  listw <- grid(6)
  expect_messages(
    spatial_lm(y ~ a, table, listw, robust = TRUE),
    spatial_lm(y ~ a, table, listw, weights = b),
    spatial_lm(y ~ a, table, listw, "error", weights = a),
    spatial_lm(y ~ a, table, listw, "error", weights = listw),
    spatial_lm(y ~ a, table, listw, "error", method = "2sls"),
    spatial_lm(y ~ 1, table, listw, method = "2sls"),
    spatial_lm(y ~ a, table, listw, method = "2sls"),
    spatial_lm(y ~ a, table, listw, durbin = TRUE, Durbin = TRUE),
    spatial_lm(y ~ a, table, listw, durbin = ~b),
    spatial_lm(y ~ a + I(2 * a), table, listw),
    spatial_lm(a ~ I(2 * a), table, listw),
    spatial_lm(cbind(y, b) ~ a, table, listw),
    AIC(quietly(spatial_lm(y ~ a, table, listw, method = "2sls"))),
    summary(spatial_lm(y ~ a, table, listw))
  )
})
