durbin_tests <- list(
  SDM = c("SDM_RSlag", "SDM_adjRSlag", "SDM_RSWX", "SDM_adjRSWX", "SDM_Joint"),
  SDEM = c("SDEM_RSerr", "SDEM_RSWX", "SDEM_Joint")
)

#' Lagrange multiplier (Rao's score) tests for spatial Durbin models
#'
#' These tests tell whether a least-squares fit is missing the spatial lags of its covariates, WX. The spatial Durbin
#' model (SDM) has those and a lag of the response. The spatial Durbin error model (SDEM) has those and autocorrelated
#' errors. With the lagged covariates alone, the model is called SLX.
#'
#' | Test | What it tests for |
#' |---|---|
#' | `"SDM_RSlag"`, `"SDM_adjRSlag"` | A lag of the response; the second allows for lagged covariates |
#' | `"SDM_RSWX"`, `"SDM_adjRSWX"` | Lagged covariates; the second allows for a lag of the response |
#' | `"SDEM_RSerr"`, `"SDEM_RSWX"` | Autocorrelated errors, and lagged covariates |
#' | `"SDM_Joint"`, `"SDEM_Joint"` | Both parts of that model together |
#'
#' The intercept is lagged too, unless the weights are row-standardised. A lag that only repeats other columns adds no
#' degree of freedom. For a fit with prior weights, the tests are those of the model rescaled to equal variances.
#'
#' @param test (character) `"SDM"`, `"SDEM"` or `"all"` for a set of tests, or the names of single ones.
#' @param Durbin (TRUE or formula) The covariates to lag: all of them, or those in a formula such as `~ income`.
#' @param data (data frame or NULL) Accepted for spdep's sake. The covariates are taken from `model`.
#' @inheritParams lm.morantest
#' @return A list of class `RStestlist`, with an `htest` for each test. `summary()` puts them in one table.
#' @references Koley and Bera (2024), Spatial Economic Analysis 19, 30-56.
#' @seealso [lm.RStests()] for the tests without lagged covariates, and [spatial_lm()] to fit the models.
#' @concept Lagrange multiplier
#' @concept spatial Durbin model
#' @concept regression diagnostics
#' @examples
#' nc <- nc_sids()
#' fit <- lm(I(nonwhite74 / births74) ~ east + log(births74), nc)
#' summary(SD.RStests(fit, nb2listw(poly2nb(nc)), test = "all", Durbin = ~ log(births74)))
#' @export
SD.RStests <- function(model, listw, zero.policy = attr(listw, "zero.policy"), test = "SDM", Durbin = TRUE,
                       data = NULL) {
  every <- unlist(durbin_tests, use.names = FALSE)
  if (!is.character(test) || length(test) == 0) refuse("test", "\"SDM\", \"SDEM\", \"all\" or the names of tests", test)
  chosen <- c(durbin_tests, list(all = every))[[test[1]]] %||% vapply(test, check_choice, "", every, "test")
  fit <- residual_sites(model, listw, zero.policy, FALSE, TRUE, stats::weighted.residuals)
  weights <- score_weights(fit)
  tests <- durbin_statistics(weights, fit, durbin_covariates(fit, Durbin))
  formula <- if (!isTRUE(Durbin)) as_formula(Durbin, "Durbin")
  data_name <- paste0(
    model_label(model), "\nweights: ", label(substitute(listw)), "\n",
    if (!is.null(formula)) paste0("Durbin: ~ ", deparse1(formula[[length(formula)]]), "\n")
  )
  score_test_list(tests[, 1][chosen], tests[chosen, 2], "Rao's score test spatial Durbin diagnostics", data_name)
}

#' The covariates to lag
#' @param fit (list) From `residual_sites()`.
#' @noRd
durbin_covariates <- function(fit, Durbin) {
  design <- model_design(fit)
  terms <- attr(design, "assign")
  frame <- rethrow(stats::model.frame(fit$model), "argument", "The data of `model` cannot be found")
  intercept <- 0 %in% terms
  chosen <- setdiff(terms, 0)
  if (!isTRUE(Durbin)) {
    if (!inherits(Durbin, "formula") && !is_string(Durbin)) refuse("Durbin", "TRUE or a formula, such as `~ x`", Durbin)
    formula <- as_formula(Durbin, "Durbin")
    chosen <- match_terms(formula[c(1, length(formula))], attr(frame, "terms"), "Durbin")
    intercept <- attr(stats::terms(formula, allowDotAsName = TRUE), "intercept") == 1
  }
  if (length(chosen) > 0) {
    used <- rowSums(attr(attr(frame, "terms"), "factors")[, chosen, drop = FALSE]) > 0
    attr(attr(frame, "terms"), "dataClasses") <- attr(attr(frame, "terms"), "dataClasses")[which(used)]
    warn_factor_preds(have_factor_preds_mf(frame))
  }
  covariates <- unname(design[, terms %in% chosen, drop = FALSE])
  sqrt(fit$prior) * if (intercept && !fit$weights$style %in% "W") cbind(1, covariates) else covariates
}

#' A matrix with a row for each test: its statistic and its degrees of freedom
#' @param weights (list) Flat weights.
#' @param covariates (matrix) The columns to lag.
#' @noRd
durbin_statistics <- function(weights, fit, covariates) {
  parts <- score_parts(weights, fit)
  basis <- if (fit$least_squares) fit$basis else orthonormal_basis(sqrt(fit$prior) * model_design(fit))
  lagged <- if (ncol(covariates) > 0) lag_values(weights, covariates) else covariates
  both <- qr(cbind(basis, lagged), tol = 1e-10)
  added <- setdiff(seq_len(both$rank), seq_len(ncol(basis)))
  if (length(added) == 0) {
    abort("singular", "The lags of the covariates add nothing to the model. Give it a covariate, or use lm.RStests().")
  }
  # The scores of the lagged covariates, made independent, and the lagged fit along and across their directions.
  scores <- crossprod(lagged[, both$pivot[added] - ncol(basis), drop = FALSE], parts$residuals)
  scores <- backsolve(qr.R(both)[added, added, drop = FALSE], scores, transpose = TRUE)
  turned <- if (anyNA(parts$residuals)) parts$lagged_fit else qr.qty(both, parts$lagged_fit)
  across <- parts$trace + sum(turned[-seq_len(both$rank)]^2)
  lag_score <- parts$error + (parts$excess %||% sum(parts$residuals * parts$lagged_fit))
  lag <- lag_score^2 / (across + sum(turned[added]^2))
  adjusted_lag <- (lag_score - sum(scores * turned[added]))^2 / across
  durbin <- sum(scores^2)
  error <- parts$error^2 / parts$trace
  df <- length(added)
  rbind(
    SDM_RSlag = c(lag, 1), SDM_adjRSlag = c(adjusted_lag, 1), SDM_RSWX = c(durbin, df),
    SDM_adjRSWX = c(durbin + adjusted_lag - lag, df), SDM_Joint = c(durbin + adjusted_lag, df + 1),
    SDEM_RSerr = c(error, 1), SDEM_RSWX = c(durbin, df), SDEM_Joint = c(durbin + error, df + 1)
  )
}
