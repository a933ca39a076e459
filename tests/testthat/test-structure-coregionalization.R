test_that("the fit is legal, free of units, and gstat co-kriges with it", {
  needs("gstat")
  soil <- transform(meuse_points(), a = log(zinc), b = log(lead), c = log(zinc) + log(lead) / 100)
  fit <- fit_lmc(semivariogram(cbind(a, b, c) ~ 1, soil), "Sph")
  for (sills in fit$sills) expect_gt(min(eigen(sills)$values), 0)
  rescaled <- fit_lmc(semivariogram(cbind(a = a * 1e6, b, c) ~ 1, soil), "Sph")
  expect_equal(rescaled$sills[[2]]["a", "b"], 1e6 * fit$sills[[2]]["a", "b"], tolerance = 1e-5)

  pair <- gstat::gstat(gstat::gstat(NULL, "a", a ~ 1, soil[-1, ]), "b", b ~ 1, soil[-1, ])
  v <- gstat::variogram(pair)
  start <- gstat::vgm(1, "Sph", 900, 1)
  theirs <- gstat::fit.lmc(v, pair, start)
  pair$model <- fit_lmc(v, start)$models
  predicted <- function(g) predict(g, soil[1, ], debug.level = 0)$a.pred
  expect_equal(predicted(pair), predicted(theirs), tolerance = 1e-3)
  expect_output(print(fit), "Sills of Sph")
})

test_that("where the free fit is illegal, no legal model nearby is better", {
  v <- semivariogram(cbind(a = rate, b = nonwhite) ~ 1, nc, ~ east + north)
  v$gamma[v$id == "a.b"] <- 4 * v$gamma[v$id == "a.b"]
  fit <- fit_lmc(v, variogram_model(1, "Exp", 40, 1))
  spread <- sqrt(tapply(v$gamma, v$id, mean)[c("a", "b")])
  misfit <- function(sills) {
    entry <- function(k) sills[[k]][cbind(ifelse(v$id == "b", 2, 1), ifelse(v$id == "a", 1, 2))]
    scale <- ifelse(v$id == "a.b", prod(spread), spread[as.character(v$id)]^2)
    sum(v$np / v$dist^2 * ((v$gamma - entry(1) - entry(2) * (1 - exp(-v$dist / 40))) / scale)^2)
  }
  nudge <- function(sill) {
    move <- diag(2) + rnorm(4, sd = 0.01) * outer(spread, 1 / spread)
    move %*% sill %*% t(move)
  }
  expect_gte(min(withr::with_seed(1, replicate(200, misfit(lapply(fit$sills, nudge))))), misfit(fit$sills))
  expect_refusal(fit_lmc(v[v$id != "a.b", ]), "a.b")
})
