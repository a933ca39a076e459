test_that("the local tests match spdep in every style", {
  needs("spdep")
  xy <- scatter(30)
  nb <- knn2nb(knearneigh(xy, 4))
  glist <- lapply(nbdists(nb, xy), function(distances) 1 / distances)
  y <- noise(30, 4)
  fit <- lm(y ~ xy, weights = exp(xy[, 1]))
  for (style in c("W", "B", "C", "S")) {
    run <- function(test) test(fit, 1:8, nb, glist, style)
    expect_equal(run(localmoran.sad), run(spdep::localmoran.sad), tolerance = 1e-6)
    expect_equal(run(localmoran.exact), run(spdep::localmoran.exact), tolerance = 1e-3)
  }
})

test_that("tests against a known process match spdep", {
  needs("spdep")
  nb <- cell2nb(4, 5)
  fit <- lm(noise(20) ~ noise(20, 2))
  omega <- tcrossprod(solve(diag(20) - 0.5 * listw2mat(nb2listw(nb))))
  run <- function(test, omega) `attr<-`(test(fit, nb = nb, Omega = omega), "quadr", NULL)
  expect_equal(run(localmoran.sad, omega), run(spdep::localmoran.sad, omega), tolerance = 1e-3)
  for (null in list(NULL, omega)) {
    expect_equal(run(localmoran.exact.alt, null), run(spdep::localmoran.exact.alt, null), tolerance = 1e-3)
  }
  saved <- function(test, ...) attr(test(fit, nb = nb, save.M = TRUE, ...), "M")
  expect_equal(saved(localmoran.sad), saved(spdep::localmoran.sad), ignore_attr = TRUE)
  expect_equal(saved(localmoran.sad, Omega = omega), saved(spdep::localmoran.sad, Omega = omega), ignore_attr = TRUE)
})

test_that("any selection gives the tests of those regions, and their stars give their statistics", {
  fit <- lm(rate ~ nonwhite, nc)
  errors <- unname(residuals(fit))
  for (test in list(localmoran.sad, localmoran.exact, localmoran.exact.alt)) {
    expect_equal(c(unclass(test(fit, c(70, 5), nc_nb))), unclass(test(fit, nb = nc_nb))[c(70, 5)])
    one <- test(fit, 70, nc_nb, style = "S", save.Vi = TRUE)[[1]]
    expect_equal(one$estimate[[1]], sum(errors * lag.listw(one$Vi, errors, TRUE)) / sum(errors^2))
  }
  gappy <- localmoran.exact(lm(replace(rate, 9, NA) ~ 1, nc), nb = nc_nb)
  expect_equal(gappy[[9]]$i, paste(10, attr(nc_nb, "region.id")[10]))
})

test_that("exact p-values are uniform under normal errors, and the saddlepoint is close", {
  nb <- cell2nb(100, 100)
  fit <- lm(noise(10000) ~ noise(10000, 2))
  exact <- as.data.frame.localmoranex(localmoran.exact(fit, nb = nb))
  expect_equal(mean(exact[["Pr. (exact)"]] < 0.05) / 0.05, 1, tolerance = 0.15)
  expect_gt(mean(exact[["Pr. (N)"]] < 0.001), 0.005)
  expect_lt(mean(exact[["Pr. (exact)"]] < 0.001), 0.002)
  expect_lt(max(abs(local_test_field(localmoran.sad(fit, nb = nb), "statistic") - exact[["Exact SD"]])), 0.2)
})

test_that("islands have no p-value, and faults are named", {
  nb <- quietly(droplinks(cell2nb(3, 3), 9))
  y <- noise(9)
  for (test in list(localmoran.sad, localmoran.exact, localmoran.exact.alt)) {
    p_values <- local_test_field(expect_silent(test(lm(y ~ 1), nb = nb, zero.policy = TRUE)), "p.value")
    expect_equal(which(is.na(p_values)), 9)
  }
  whole <- cell2nb(3, 3)
  expect_messages(
    localmoran.sad(lm(y ~ 1), nb = nb), localmoran.sad(lm(y ~ 1), 10, whole),
    localmoran.exact(lm(y ~ I(1:9 == 2)), nb = whole), localmoran.exact(lm(y ~ 1), nb = include.self(whole)),
    localmoran.sad(lm(noise(1600) ~ 1), nb = cell2nb(40, 40), Omega = 1)
  )
})
