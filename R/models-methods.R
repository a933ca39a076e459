#' Methods for fitted spatial regressions
#'
#' The results of [spatial_lm()] and [spatial_gls()] work like those of [stats::lm()].
#'
#' | To | Use |
#' |---|---|
#' | Read the fit | `print()`, `summary()`, `coef()`, `vcov()`, `confint()`, `sigma()`, `nobs()` |
#' | Check it | `residuals()`, `fitted()`, [`plot()`][plot.spautocor_model], [model_tests()] |
#' | Compare fits | [`anova()`][anova.spautocor_model], `logLik()`, `AIC()`, `BIC()`, `update()` |
#' | Use it | [`predict()`][predict.spatial_lm], [`simulate()`][simulate.spautocor_model] |
#' | Take it apart | `formula()`, `terms()`, `model.frame()`, `model.matrix()`, `weights()` |
#' | Make tables | broom's `tidy()`, `glance()` and `augment()` |
#'
#' Intervals and p-values use the t distribution for `spatial_gls()` and the `"slx"` model, and the normal one
#' otherwise. The pseudo R-squared is the squared correlation of the response with the fitted values. Those of
#' `spatial_lm()` draw on the neighbours' responses, so compare models by their AIC instead. `model.matrix()` includes
#' any lagged covariates.
#'
#' A fit that was saved by version 0.1.0 does not hold its data. The methods that need them ask you to refit it.
#'
#' @param object,x,formula (spautocor_model) A fit.
#' @param parm (character, integer or missing) The coefficients; all by default.
#' @param level,conf.level (number) The level of the intervals.
#' @param conf.int (flag) Add the intervals. Impacts always have them.
#' @param impacts (flag) Give the direct, indirect and total impacts of a [spatial_lm()] fit, a row for each, in place
#'   of the coefficients.
#' @param data (data frame, sf or NULL) The fitted data, to which `augment()` adds `.fitted` and `.resid`. By default
#'   these are the variables of the formula.
#' @param newdata (data frame, sf or NULL) Other data, to which `augment()` adds the predictions as `.fitted`.
#' @param digits (count) The significant digits to print.
#' @param ... (any) Passed on to `predict()` by `augment()`, and otherwise ignored.
#' @return As for the same methods of [stats::lm()].
#' @concept pseudo R-squared
#' @concept direct and indirect effects
#' @examples
#' nc <- nc_sids()
#' fit <- spatial_lm(I(100 * nonwhite74 / births74) ~ east, nc, nb2listw(poly2nb(nc)))
#' confint(fit)
#' AIC(fit)
#' if (requireNamespace("generics", quietly = TRUE)) generics::tidy(fit, impacts = TRUE)
#' @name spautocor-models
NULL

#' @rdname spautocor-models
#' @importFrom stats vcov
#' @export
vcov.spautocor_model <- function(object, ...) object$covariance

#' @importFrom stats nobs
#' @export
nobs.spautocor_model <- function(object, ...) length(object$residuals)

#' @importFrom stats sigma
#' @export
sigma.spautocor_model <- function(object, ...) sqrt(object$sigma2)

#' @importFrom stats logLik
#' @export
logLik.spautocor_model <- function(object, ...) {
  if (is.na(object$loglik)) {
    abort(
      "argument", "A fit by 2SLS has no likelihood. Use the Wald tests of summary(), or refit with `method = \"ml\"`."
    )
  }
  structure(object$loglik, df = object[["df"]], nobs = object[["loglik_count"]] %||% nobs(object), class = "logLik")
}

#' @rdname spautocor-models
#' @importFrom stats confint
#' @export
confint.spautocor_model <- function(object, parm, level = 0.95, ...) {
  tails <- (1 + c(-1, 1) * check_number(level, 0, 1, open = TRUE)) / 2
  ends <- object$coefficients + outer(sqrt(diag(object$covariance)), stats::qt(tails, object$df.residual %||% Inf))
  dimnames(ends) <- list(names(object$coefficients), paste(format(100 * tails, trim = TRUE, digits = 3), "%"))
  if (missing(parm)) ends else rethrow(ends[parm, , drop = FALSE], "argument", "`parm` must name coefficients")
}

#' Estimates, standard errors, their ratios and p-values
#' @param model (spautocor_model) A fit.
#' @noRd
coefficient_table <- function(model) {
  errors <- sqrt(diag(model$covariance))
  ratios <- model$coefficients / errors
  table <- cbind(model$coefficients, errors, ratios, 2 * stats::pt(-abs(ratios), model$df.residual %||% Inf))
  letter <- if (is.null(model$df.residual)) "z" else "t"
  `colnames<-`(table, c("Estimate", "Std. Error", paste(letter, "value"), paste0("Pr(>|", letter, "|)")))
}

#' @rdname spautocor-models
#' @importFrom stats model.frame
#' @export
model.frame.spautocor_model <- function(formula, ...) {
  check_fit(formula, "for its model frame")
  structure(formula$frame, columns = NULL, na.action = formula$na.action)
}

#' @rdname spautocor-models
#' @importFrom stats model.matrix
#' @export
model.matrix.spautocor_model <- function(object, ...) {
  check_fit(object, "for its model matrix")
  object$design
}

#' @importFrom stats formula
#' @export
formula.spautocor_model <- function(x, ...) stats::formula(x$terms)
