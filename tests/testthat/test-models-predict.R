reduced_form <- function(fit, table, listw) {
  b <- coef(fit)
  dense <- listw2mat(listw)
  trend <- b[["(Intercept)"]] + b[["a"]] * table$a + b[["lag.a"]] * dense %*% table$a + table$b
  unname(drop(solve(diag(nrow(table)) - c(b, rho = 0)[["rho"]] * dense, trend)))
}

test_that("predictions are the mean of the reduced form, in which a change spreads", {
  table <- holdings()
  changed <- transform(table, a = a + (east == 0))
  for (model in c("lag", "error", "sac", "slx")) {
    fit <- spatial_lm(y ~ a + offset(b), table, grid(6), model, TRUE)
    expect_equal(predict(fit), fitted(fit))
    expect_equal(unname(predict(fit, changed)), reduced_form(fit, changed, grid(6)))
    expect_equal(unname(predict(fit, holdings(2, 42), grid(7, 6))), reduced_form(fit, holdings(2, 42), grid(7, 6)))
  }
  error <- spatial_lm(y ~ f, table, grid(6), "error")
  expect_equal(unname(predict(error, data.frame(f = c("v", NA)))), c(sum(coef(error)[2:3]), NA))
})

test_that("new regions are predicted where the weights cover old and new", {
  whole <- grid(6)
  table <- `row.names<-`(holdings(), attr(whole, "region.id"))
  old <- !1:36 %in% c(3, 20, 36)
  fit <- spatial_lm(y ~ a + offset(b), table[old, ], subset.listw(whole, old), durbin = TRUE)
  wanted <- structure(reduced_form(fit, table, whole), names = row.names(table))
  expect_equal(predict(fit, table, whole), wanted)
  expect_equal(predict(fit, table[c(36, 3, 20), ], whole), wanted[c(36, 3, 20)])
  expect_refusal(predict(fit, table[3, ], whole), "neither")
})

test_that("rows with gaps are left out of a prediction as they are out of the fit", {
  table <- transform(holdings(), a = replace(a, 8, NA))
  kept <- subset.listw(grid(6), 1:36 != 8)
  fit <- quietly(spatial_lm(y ~ a + offset(b), table, grid(6), durbin = TRUE, na.action = na.exclude))
  wanted <- append(reduced_form(fit, table[-8, ], kept), NA, 7)
  expect_equal(unname(predict(fit, table)), wanted)
  expect_equal(unname(quietly(predict(fit, table, grid(6)))), wanted)
  expect_equal(which(is.na(simulate(fit, seed = 1)$sim_1)), 8)
})

test_that("simulated responses have the model's mean and covariance, and a seed leaves the generator alone", {
  table <- holdings()
  dense <- listw2mat(grid(6))
  table$y <- drop(solve(diag(36) - 0.6 * dense, table$a + table$y))
  sac <- spatial_lm(y ~ a, table, grid(6), "sac")
  for (fit in list(sac, spatial_lm(y ~ a, table, grid(6), "error", weights = b^3))) {
    filter <- function(name) diag(36) - spatial_parameter(fit, name) * dense
    errors <- filter("lambda") %*% filter("rho") %*% (as.matrix(simulate(fit, 2, seed = 3)) - predict(fit, table))
    expect_equal(c(errors * sqrt(weights(fit) %||% 1)), sigma(fit) * noise(72, 3))
  }
  withr::local_seed(1)
  before <- .Random.seed
  expect_named(simulate(sac, 2, seed = 3), c("sim_1", "sim_2"))
  expect_identical(.Random.seed, before)
})

test_that("the messages of predict() stay as they are", {
  table <- holdings()
  fit <- spatial_lm(rate ~ nonwhite, nc, nc_lw)
  expect_messages(
    predict(fit, data.frame(nonwhite = 1)),
    predict(fit, nc, interval = "prediction"),
    predict(fit, listw = nc_lw),
    predict(fit, nc[100:1, ]),
    predict(fit, nc, nb2listw(nc_nb, style = "minmax")),
    predict(fit, transform(nc, nonwhite = replace(nonwhite, 50, NA)))
  )
})
