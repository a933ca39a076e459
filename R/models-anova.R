#' Compare spatial regressions by likelihood-ratio tests
#'
#' Tests each model against the one before it. With one model, the test is against least squares.
#'
#' The models must be fitted to the same rows of the same response, and one of each two must be a special case of the
#' other. The lag, error and SLX models are all special cases of the spatial Durbin model. Where two models are not
#' nested, as the lag and the error model are not, there is no test; compare their AIC. Fits of [spatial_gls()] with
#' different covariates must use `method = "ML"`.
#'
#' @param object (spautocor_model) A model from [spatial_lm()] or [spatial_gls()].
#' @param ... (spautocor_model or lm) More models. Least-squares fits may be among them, but not first.
#' @return An `anova` table with a row for each model. `npar` counts its parameters, and `Chisq`, `Df` and `Pr(>Chisq)`
#'   give the test.
#' @seealso [model_tests()], [spautocor-models].
#' @concept common factor test
#' @examples
#' nc <- nc_sids()
#' error <- spatial_lm(
#'   I(100 * nonwhite74 / births74) ~ log(births74), nc, nb2listw(poly2nb(nc)), "error"
#' )
#' durbin <- update(error, model = "lag", durbin = TRUE)
#' anova(error, durbin)
#' @importFrom stats anova
#' @export
anova.spautocor_model <- function(object, ...) {
  models <- list(object, ...)
  codes <- as.list(substitute(list(object, ...)))[-1]
  labels <- vapply(codes, function(code) if (is.name(code)) label(code) else "", "")
  # The test of a likelihood ratio is the only one, so anova.glm()'s argument for it is let through.
  given <- (names(models) %||% labels) != "test" | !vapply(models, is.character, NA)
  models <- models[given]
  labels <- make.unique(ifelse(nzchar(labels[given]), labels[given], paste("Model", seq_along(models))))
  for (model in models) check_comparable(model, object)
  logliks <- lapply(models, logLik)
  nested <- vapply(seq_along(models)[-1], function(at) check_nested(models[at - 1:0], labels[at - 1:0]), NA)
  described <- paste0(labels, ": ", vapply(models, describe_model, ""))
  if (length(models) == 1) {
    logliks <- c(list(least_squares_loglik(object)), logliks)
    labels <- c("Least squares", labels)
    nested <- attr(logliks[[1]], "df") < attr(logliks[[2]], "df")
  }
  table <- data.frame(
    npar = vapply(logliks, attr, 0, "df"), AIC = vapply(logliks, stats::AIC, 0), BIC = vapply(logliks, stats::BIC, 0),
    logLik = vapply(logliks, as.double, 0), row.names = labels
  )
  added <- c(NA, ifelse(nested & diff(table$npar) != 0, diff(table$npar), NA))
  table$Chisq <- pmax(2 * c(NA, diff(table$logLik)) * sign(added), 0)
  table$Df <- abs(added)
  table$`Pr(>Chisq)` <- stats::pchisq(table$Chisq, table$Df, lower.tail = FALSE)
  structure(table, heading = c("Likelihood-ratio tests\n", described, ""), class = c("anova", "data.frame"))
}

#' A model in one line
#' @param model (spautocor_model or lm) A fit.
#' @noRd
describe_model <- function(model) {
  paste0(sub(",.*", "", model[["title"]] %||% "Least squares"), ", ", label(stats::formula(model)))
}

#' The log-likelihood of the least-squares fit that a model is tested against
#' @noRd
least_squares_loglik <- function(model) {
  test <- model$lr_test %||% model[["independence"]]
  if (is.null(test)) check_fit(model, "to compare it with least squares")
  own <- logLik(model)
  structure(own - test$statistic[[1]] / 2, df = attr(own, "df") - test$parameter[[1]])
}

#' Insist that a model's likelihood can be compared with the first one's
#' @param first (spautocor_model) The first model.
#' @noRd
check_comparable <- function(model, first) {
  if (!inherits(model, "spautocor_model") && !identical(class(model), "lm")) {
    refuse("...", "models from spatial_lm(), spatial_gls() or lm()", model)
  }
  response <- function(model) unname(model$fitted.values + model$residuals)
  if (!isTRUE(all.equal(response(model), response(first)))) {
    abort(
      "argument", "The models are not fitted to the same values of the response, so their likelihoods cannot be ",
      "compared. Use one response, and drop the incomplete rows first."
    )
  }
  restricted <- function(model) (model[["loglik_count"]] %||% nobs(model)) < nobs(model)
  covariates <- function(model) sort(names(model$coefficients))
  same <- restricted(model) == restricted(first) && identical(covariates(model), covariates(first))
  if ((restricted(model) || restricted(first)) && !same) {
    abort("argument", "REML fits can be compared only with REML fits of the same covariates. Use `method = \"ML\"`.")
  }
  if (!is.null(model[["plan"]]$robust)) {
    warn("robust", "A likelihood-ratio test assumes equal variances. The Wald tests of summary() do not.")
  }
}

#' Whether one of two models is a special case of the other, with a warning if not
#' @param pair (list) The models.
#' @param labels (character) Their names.
#' @noRd
check_nested <- function(pair, labels) {
  counts <- vapply(pair, function(model) attr(logLik(model), "df"), 0)
  pair <- pair[order(counts)]
  nested <- counts[1] != counts[2] && is_special_case(pair[[1]], pair[[2]])
  if (!nested) {
    warn("nested", labels[1], " and ", labels[2], " are not nested, so there is no test of them. Compare their AIC.")
  }
  nested
}

#' Whether a larger model can take a smaller one's form
#' @param small,large (spautocor_model or lm) The fits. Those without their data are taken on trust.
#' @noRd
is_special_case <- function(small, large) {
  designs <- lapply(list(small, large), function(model) {
    if (inherits(model, "lm")) stats::model.matrix(model) else model[["design"]]
  })
  if (any(lengths(designs) == 0)) return(TRUE)
  # An error model is a lag model with lagged covariates, whose coefficients share a common factor.
  if (identical(names(small[["spatial"]]), "lambda") && identical(names(large[["spatial"]]), "rho")) {
    varying <- if (has_intercept(designs[[1]]) && small$links$style %in% "W") -1 else TRUE
    designs[[1]] <- cbind(designs[[1]], lag_values(small$links, designs[[1]][, varying, drop = FALSE]))
    names(small$spatial) <- "rho"
  }
  left <- qr.resid(centred_qr(designs[[2]]), orthonormal_basis(designs[[1]]))
  all(colSums(left^2) < 1e-10) && same_dependence(small, large)
}

#' Whether a smaller model's dependence and case weights are also the larger one's
#' @noRd
same_dependence <- function(small, large) {
  alike <- function(part) isTRUE(all.equal(part(small), part(large), check.attributes = FALSE))
  if (!alike(function(model) proportions(model[["weights"]] %||% rep(1, nobs(model))))) return(FALSE)
  if (inherits(small, "spatial_gls")) return(all(small$variogram$model %in% large[["variogram"]]$model))
  if (length(small[["spatial"]]) == 0) return(TRUE)
  all(names(small$spatial) %in% names(large[["spatial"]])) &&
    alike(function(model) model$links[c("offsets", "targets", "values")])
}
