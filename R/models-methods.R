# What spatial_lm() and spatial_gls() share.

#' A model's terms, with its one response as `y`
#' @noRd
one_response <- function(terms) {
  if (ncol(terms$response) != 1) {
    abort("formula", "The formula must have one response, but it has ", ncol(terms$response), ".")
  }
  c(terms, list(y = as.vector(terms$response)))
}

#' A design as an orthonormal `basis` times a `triangle`, with the `names` of all its columns and those `kept`
#'
#' Fitting in the basis makes the scales of the covariates irrelevant.
#' @param extra (count) The model's other parameters, apart from the variance.
#' @noRd
full_rank_design <- function(design, extra) {
  decomposition <- centred_qr(design)
  rank <- decomposition$rank
  if (rank == 0) abort("formula", "The formula needs an intercept or a covariate.")
  if (nrow(design) <= rank + extra + 1) {
    abort(
      "length", "The model has ", rank + extra + 1, " parameters, but only ", nrow(design),
      " complete rows. Use fewer terms."
    )
  }
  kept <- decomposition$pivot[seq_len(rank)]
  if (rank < ncol(design)) {
    warn(
      "collinear", "Dropping columns that are collinear with earlier ones: ", enumerate(colnames(design)[-kept]), "."
    )
  }
  triangle <- qr.R(decomposition)[seq_len(rank), seq_len(rank), drop = FALSE]
  triangle[1, ] <- triangle[1, ] + triangle[1, 1] * decomposition$centres[kept]
  list(
    basis = qr.qy(decomposition, diag(1, nrow(design), rank)),
    triangle = triangle,
    kept = kept,
    names = colnames(design)
  )
}

#' Make a fitted model
#' @param fit (list) Any `spatial` parameters; the `coefficients` in the basis; the `covariance` of both; and the
#'   `residuals`, `sigma2`, `loglik`, `df` and any `df.residual`.
#' @param design (list) From `full_rank_design()`.
#' @param terms (list) From `one_response()`.
#' @param call (call) The user's call.
#' @param class (string) The subclass.
#' @noRd
new_model <- function(fit, design, terms, call, class) {
  spatial <- seq_along(fit$spatial)
  linear <- length(spatial) + seq_along(design$kept)
  back <- diag(max(linear))
  back[linear, linear] <- backsolve(design$triangle, diag(length(linear)))
  names <- c(names(fit$spatial), design$names)
  kept <- c(spatial, length(spatial) + design$kept)
  coefficients <- structure(
    replace(rep(NA_real_, length(names)), kept, back %*% c(fit$spatial, fit$coefficients)),
    names = names
  )
  covariance <- matrix(NA_real_, length(names), length(names), dimnames = list(names, names))
  covariance[kept, kept] <- back %*% fit$covariance %*% t(back)
  residuals <- structure(fit$residuals, names = row.names(terms$frame))
  structure(class = c(class, "spautocor_model"), list(
    coefficients = coefficients, covariance = covariance, spatial = fit$spatial, sigma2 = fit$sigma2,
    loglik = fit$loglik, df = fit$df, df.residual = fit$df.residual, residuals = residuals,
    fitted.values = terms$y - residuals, na.action = terms$omitted, terms = attr(terms$frame, "terms"), call = call
  ))
}

#' Methods for fitted models
#'
#' The results of [spatial_lm()] and [spatial_gls()] work with `print()`, `summary()`, `coef()`, `vcov()`,
#' `confint()`, `logLik()`, `AIC()`, `BIC()`, `fitted()`, `residuals()`, `nobs()`, `sigma()`, `update()`, and broom's
#' `tidy()` and `glance()`. Intervals and p-values use the t distribution for `spatial_gls()` and the `"slx"` model,
#' and the normal one otherwise.
#'
#' @param object,x (spautocor_model) A fit.
#' @param parm (character, integer or missing) The coefficients; all by default.
#' @param level,conf.level (number) The level of the intervals.
#' @param conf.int (flag) Add the intervals.
#' @param digits (count) The significant digits to print.
#' @param ... (any) Ignored.
#' @return As for the same methods of [stats::lm()].
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc))
#' fit <- spatial_lm(I(1000 * sids79 / births79) ~ I(nonwhite79 / births79), nc, listw, "error")
#' confint(fit)
#' AIC(fit)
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

#' The opening lines of a printed model
#' @noRd
print_heading <- function(model) {
  cat(
    model$title,
    "\n\nCall:\n",
    paste(deparse(model$call, nlines = 10L), collapse = "\n"),
    "\n\nCoefficients:\n",
    sep = ""
  )
}

#' @export
print.spautocor_model <- function(x, digits = 4, ...) {
  print_heading(x)
  print(x$coefficients, digits = digits)
  cat("\nLog-likelihood: ", format(x$loglik, digits = digits + 2), "\n", sep = "")
  invisible(x)
}

#' @rdname spautocor-models
#' @export
summary.spautocor_model <- function(object, ...) {
  fields <- list(
    model = object,
    coefficients = coefficient_table(object),
    impacts = object$impacts,
    lr_test = object$lr_test
  )
  structure(fields, class = "summary.spautocor_model")
}

#' @rdname spautocor-models
#' @export
print.summary.spautocor_model <- function(x, digits = 4, ...) {
  model <- x$model
  shown <- function(value) format(value, digits = digits)
  print_heading(model)
  stats::printCoefmat(x$coefficients, digits = digits, na.print = "NA")
  if (NROW(x$impacts) > 0) {
    cat("\nImpacts:\n")
    print(x$impacts, digits = digits)
  }
  if (!is.null(model$variogram)) {
    cat("\nCovariance:\n")
    print(model$variogram, digits = digits)
  }
  cat(
    "\n",
    nobs(model),
    " observations",
    if (!is.null(model$na.action)) paste0(" (", length(model$na.action), " left out)"),
    sep = ""
  )
  cat(
    "; residual sd ",
    shown(sigma(model)),
    "; log-likelihood ",
    round(model$loglik, 2),
    "; AIC ",
    round(stats::AIC(model), 2),
    "\n",
    sep = ""
  )
  test <- x$lr_test
  if (!is.null(test)) {
    cat(
      test$method,
      ": ",
      shown(test$statistic),
      " on ",
      test$parameter,
      " df, p-value ",
      format.pval(test$p.value, digits),
      "\n",
      sep = ""
    )
  }
  invisible(x)
}
