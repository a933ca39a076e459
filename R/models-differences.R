#' @section Regression, beside spatialreg:
#' Our models have names of their own, so spatialreg can be attached too. The estimates agree with spatialreg's.
#'
#' | spatialreg | spautocor |
#' |---|---|
#' | `lagsarlm(f, data, listw)` | [`spatial_lm(f, data, listw, model = "lag")`][spatial_lm] |
#' | `errorsarlm(f, data, listw)` | `spatial_lm(f, data, listw, model = "error")` |
#' | `sacsarlm(f, data, listw)` | `spatial_lm(f, data, listw, model = "sac")` |
#' | `lmSLX(f, data, listw)` | `spatial_lm(f, data, listw, model = "slx")` |
#' | `stsls(f, data, listw)` | `spatial_lm(f, data, listw, method = "2sls")` |
#' | `stsls(..., robust = TRUE)` | `spatial_lm(..., method = "2sls", robust = "HC0")` |
#' | `Durbin = TRUE`, or `type = "mixed"` | `Durbin = TRUE`, or `durbin = TRUE` |
#' | `weights =` | the same |
#' | `method = "Matrix"`, `"LU"` and so on | not needed: the matrices are always sparse |
#' | `summary(impacts(fit, listw = listw, R = 999))` | `summary(fit)`, or `tidy(fit, impacts = TRUE)` |
#' | `LR1.Sarlm()`, `Wald1.Sarlm()`, `Hausman.test()`, `bptest.Sarlm()`, `fit$LMtest` | [model_tests()] |
#' | `LR.Sarlm(a, b)`, `anova(a, b)` | [`anova(a, b)`][anova.spautocor_model] |
#' | `predict(fit, newdata, listw, pred.type = "TC")` | [`predict(fit, newdata, listw)`][predict.spatial_lm] |
#' | `fit$rho`, `fit$lambda`, `fit$s2` | `coef(fit)["rho"]`, `coef(fit)["lambda"]`, `sigma(fit)^2` |
#'
#' These results differ on purpose:
#'
#' | Result | spatialreg | spautocor |
#' |---|---|---|
#' | Tests and intervals of impacts | by simulation | computed, so they need no seed; see [spatial_lm()] |
#' | Pseudo R-squared | Nagelkerke's, on request | the squared correlation of the response and the fitted values |
#' | The Hausman test, unless the weights are symmetric | lacks a transpose (1.4-3) | has its stated size |
#' | The combined model | may stop at the lower of two peaks | searches for both |
#' | The standard error of `lambda` with case weights | ignores the weights | allows for them |
#' | The Breusch-Pagan regression | may lack a constant, with case weights or a style other than W | always has one |
#'
#' That transpose matters under style W. For the Boston tracts, spatialreg's Hausman test rejects a true error model in
#' four of five simulations, and for Columbus its statistic is often negative.
#'
#' We lack the conditional and moving-average models (`spautolm`), the moment estimators of the error and combined
#' models (`GMerrorsar`, `gstsls`), the Bayesian and matrix-exponential fits (`spBreg_lag` and its kin, `lagmess`),
#' eigenvector filtering (`SpatialFiltering`, `ME`), a second set of weights in the combined model (`listw2`), and the
#' predictors that use the observed responses of neighbours (such as `pred.type = "BP"`).
#' @name spautocor-differences
NULL
