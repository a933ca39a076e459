# Each row of the table of spatialreg's calls, on the two best-known data sets.
peer_cases <- function() {
  needs("spatialreg", "spData")
  columbus <- plain_table(read_shapes("columbus"))
  boston <- new.env()
  utils::data("boston", package = "spData", envir = boston)
  list(
    list(
      formula = CRIME ~ INC + HOVAL, data = transform(columbus, size = columbus$AREA),
      listw = nb2listw(poly2nb(read_shapes("columbus")))
    ),
    list(
      formula = log(CMEDV) ~ CRIM + CHAS + I(NOX^2) + I(RM^2) + log(DIS) + log(LSTAT),
      data = `row.names<-`(cbind(boston$boston.c, size = boston$boston.c$TAX), attr(boston$boston.soi, "region.id")),
      listw = nb2listw(boston$boston.soi)
    )
  )
}
statistics_of <- function(fit, ...) unname(with(model_tests(fit), statistic[match(c(...), test)]))

test_that("the lag model, its tests, impacts and predictions are spatialreg's", {
  for (case in peer_cases()) {
    ours <- spatial_lm(case$formula, case$data, case$listw, Durbin = TRUE)
    theirs <- quietly(spatialreg::lagsarlm(case$formula, case$data, case$listw, Durbin = TRUE))
    expect_equal(coef(ours), coef(theirs), tolerance = 1e-5)
    expect_equal(predict(ours), c(quietly(fitted(theirs))), tolerance = 1e-5, ignore_attr = TRUE)
    tests <- list(spatialreg::LR1.Sarlm, spatialreg::Wald1.Sarlm, spatialreg::bptest.Sarlm)
    expect_equal(
      statistics_of(ours, "LR", "Wald", "Breusch-Pagan", "residual LM"),
      c(vapply(tests, function(test) c(test(theirs)$statistic), 0), theirs$LMtest),
      tolerance = 1e-4
    )
    impacts <- spatialreg::impacts(theirs, listw = case$listw)
    expect_equal(unlist(ours$impacts[1:3]), unlist(impacts[1:3]), tolerance = 1e-4, ignore_attr = TRUE)
    plain <- quietly(spatialreg::lagsarlm(case$formula, case$data, case$listw))
    ours_plain <- update(ours, Durbin = FALSE)
    expect_equal(anova(ours_plain, ours)$Chisq[2], 2 * c(theirs$LL - plain$LL), tolerance = 1e-6)
    wanted <- quietly(predict(plain, listw = case$listw, pred.type = "TC"))
    expect_equal(unname(predict(ours_plain, case$data, case$listw)), as.vector(wanted), tolerance = 1e-5)
  }
})

test_that("the error model, with and without case weights, is spatialreg's", {
  for (case in peer_cases()) {
    ours <- spatial_lm(case$formula, case$data, case$listw, "error")
    theirs <- quietly(spatialreg::errorsarlm(case$formula, case$data, case$listw))
    wanted <- spatialreg::bptest.Sarlm(theirs)
    expect_equal(statistics_of(ours, "Breusch-Pagan"), wanted$statistic[[1]], tolerance = 1e-4)
    symmetric <- nb2listw(case$listw$neighbours, style = "C")
    wanted <- spatialreg::Hausman.test(quietly(spatialreg::errorsarlm(case$formula, case$data, symmetric)))
    expect_equal(statistics_of(update(ours, listw = symmetric), "Hausman"), wanted$statistic[[1]], tolerance = 1e-3)
    ours <- update(ours, weights = size)
    theirs <- quietly(spatialreg::errorsarlm(case$formula, case$data, case$listw, weights = size))
    expect_equal(coef(ours), coef(theirs), tolerance = 1e-5)
    expect_equal(c(logLik(ours), sigma(ours)^2), c(logLik(theirs), theirs$s2), tolerance = 1e-5)
    expect_equal(unname(sqrt(diag(vcov(ours)))[-1]), unname(theirs$rest.se), tolerance = 1e-5)
    expect_equal(residuals(ours), residuals(theirs), tolerance = 1e-4, ignore_attr = TRUE)
  }
})

test_that("two-stage least squares is spatialreg's, for binary weights too", {
  for (case in peer_cases()) {
    for (listw in list(case$listw, nb2listw(case$listw$neighbours, style = "B"))) {
      ours <- quietly(spatial_lm(case$formula, case$data, listw, method = "2sls"))
      theirs <- spatialreg::stsls(case$formula, case$data, listw)
      expect_equal(unname(coef(ours)), unname(coef(theirs)), tolerance = 1e-7)
      expect_equal(vcov(ours), theirs$var, tolerance = 1e-7, ignore_attr = TRUE)
      robust <- spatialreg::stsls(case$formula, case$data, listw, robust = TRUE)
      expect_equal(vcov(quietly(update(ours, robust = "HC0"))), robust$var, tolerance = 1e-7, ignore_attr = TRUE)
    }
  }
})
