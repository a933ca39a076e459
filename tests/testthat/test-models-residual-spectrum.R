test_that("the global tests match spdep", {
  needs("spdep")
  for (map in test_maps()[-3]) {
    listw <- map$listw
    y <- noise(length(map$x), 5)
    x <- map$x
    for (fit in list(lm(y ~ x + I(2 * x)), lm(y ~ x, weights = 1 + x))) {
      run <- function(test) unclass(quietly(test(fit, listw, TRUE, "two.sided", save.M = TRUE, save.U = TRUE)))
      same_fields <- function(ours, theirs, tolerance) {
        fields <- setdiff(names(theirs), c("internal2", "M", "U"))
        expect_named(ours, names(theirs))
        expect_equal(ours[fields], theirs[fields], tolerance = tolerance)
        expect_equal(ours[c("M", "U")], theirs[c("M", "U")], ignore_attr = TRUE)
      }
      same_fields(run(lm.morantest.sad), run(spdep::lm.morantest.sad), 1e-6)
      same_fields(run(lm.morantest.exact), run(spdep::lm.morantest.exact), 1e-4)
    }
  }
})

test_that("a known process can be the null hypothesis", {
  process <- solve(diag(100) - 0.4 * listw2mat(nc_lw))
  omega <- tcrossprod(process)
  fit <- lm(rate ~ nonwhite, nc)
  ours <- lm.morantest.exact(fit, nc_lw, Omega = omega)
  errors <- qr.resid(fit$qr, process %*% matrix(noise(1e6), 100))
  simulated <- colSums(errors * lag.listw(nc_lw, errors)) / colSums(errors^2)
  expect_lt(abs(ours$p.value - mean(simulated > ours$estimate)), 0.015)
  expect_equal(lm.morantest.exact(fit, nc_lw, Omega = 3 * diag(100))[1:3], lm.morantest.exact(fit, nc_lw)[1:3])
  expect_equal(lm.morantest.sad(fit, nc_lw, Omega = omega)$p.value, ours$p.value, tolerance = 0.01)
})

test_that("the summary has the moments of lm.morantest(), in any style", {
  fit <- lm(replace(rate, 9, NA) ~ nonwhite, nc)
  for (style in c("W", "B", "U")) {
    listw <- nb2listw(nc_nb, style = style)
    normal <- lm.morantest(fit, listw)
    moments <- summary.moransad(lm.morantest.sad(fit, listw))$xtra
    expect_equal(unname(moments[1:3]), unname(c(normal$estimate[2:3], normal$statistic)))
  }
})

test_that("the exact test has its size on a small map", {
  listw <- grid(3, 4)
  x <- noise(12)
  errors <- qr.resid(qr(cbind(1, x)), matrix(noise(12 * 40000, 2), 12))
  simulated <- colSums(errors * lag.listw(listw, errors)) / colSums(errors^2)
  for (rank in c(400, 20000, 38000)) {
    y <- errors[, order(simulated)[rank]]
    expect_equal(lm.morantest.exact(lm(y ~ x), listw, alternative = "less")$p.value, rank / 40000, tolerance = 0.12)
  }
})

test_that("limits and faults are named", {
  fit <- lm(noise(9) ~ 1)
  everyone <- nb2listw(dnearneigh(scatter(9), 0, 2))
  expect_messages(
    lm.morantest.sad(lm(noise(5041) ~ 1), grid(71)), lm.morantest.exact(fit, everyone),
    lm.morantest.exact(fit, grid(3), Omega = diag(4)), lm.morantest.sad(fit, grid(3), Omega = matrix(1, 9, 9)),
    lm.morantest.sad(lm(c(1, 5, 2) ~ 1), grid(1, 3)), lm.morantest.exact(lm(rep(1, 9) ~ 1), grid(3))
  )
})
