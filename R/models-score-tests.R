rs_tests <- c(LMerr = "RSerr", LMlag = "RSlag", RLMerr = "adjRSerr", RLMlag = "adjRSlag", SARMA = "SARMA")

#' Lagrange multiplier (Rao's score) tests for spatial dependence
#'
#' These tests tell which spatial model a least-squares fit is missing: the spatial error model (SEM) or the spatial lag
#' model (SAR). `lm.LMtests()` is the old name of `lm.RStests()`.
#'
#' | Test | Old name | What it tests for |
#' |---|---|---|
#' | `"RSerr"` | `"LMerr"` | Autocorrelated errors. It also reacts to a missing lag. |
#' | `"RSlag"` | `"LMlag"` | A missing spatial lag of the response. It also reacts to autocorrelated errors. |
#' | `"adjRSerr"` | `"RLMerr"` | Autocorrelated errors, allowing for a lag: the robust LM error test. |
#' | `"adjRSlag"` | `"RLMlag"` | A missing lag, allowing for autocorrelated errors: the robust LM lag test. |
#' | `"SARMA"` | | Both together. |
#'
#' If only one of the first two is significant, it points to the model. If both are, compare the two adjusted tests.
#'
#' For a fit with prior weights, the tests are those of the model rescaled to equal variances. A [glm()], or another fit
#' that is not by least squares, gives spdep's numbers with a warning, since the tests are then only approximate.
#'
#' @inheritParams lm.morantest
#' @param test (character) `"all"`, or some of the five tests, by either name.
#' @param object (RStestlist) A result.
#' @param p.adjust.method (string) A method of [stats::p.adjust()].
#' @param ... (any) Ignored.
#' @return A list of class `RStestlist`, with an `htest` for each test. `summary()` puts them in one table.
#' @references Anselin, Bera, Florax and Yoon (1996), Regional Science and Urban Economics 26, 77-104.
#' @seealso [SD.RStests()] to test for lagged covariates too, [lm.morantest()] for Moran's I of the residuals, and
#'   [spatial_lm()] to fit the models.
#' @concept Lagrange multiplier
#' @concept LM tests
#' @concept regression diagnostics
#' @examples
#' nc <- nc_sids()
#' fit <- lm(I(nonwhite74 / births74) ~ east + log(births74), nc)
#' summary(lm.RStests(fit, nb2listw(poly2nb(nc)), test = "all"))
#' @export
lm.RStests <- function(model, listw, zero.policy = attr(listw, "zero.policy"), test = "RSerr", spChk = NULL,
                       naSubset = TRUE) {
  score_tests(model, listw, zero.policy, test, spChk, naSubset, label(substitute(listw)))
}

#' @rdname lm.RStests
#' @export
lm.LMtests <- function(model, listw, zero.policy = attr(listw, "zero.policy"), test = "LMerr", spChk = NULL,
                       naSubset = TRUE) {
  score_tests(model, listw, zero.policy, test, spChk, naSubset, label(substitute(listw)))
}

#' The tests under either name
#' @param weights_name (string) The user's code for the weights.
#' @noRd
score_tests <- function(model, listw, zero.policy, test, spChk, naSubset, weights_name) {
  if (!is.character(test) || length(test) == 0) refuse("test", "\"all\" or the names of tests", test)
  canonical <- function(name) {
    check_choice(if (name %in% names(rs_tests)) rs_tests[[name]] else name, unname(rs_tests), "test")
  }
  chosen <- if (test[1] %in% "all") unname(rs_tests) else vapply(test, canonical, "", USE.NAMES = FALSE)
  fit <- residual_sites(model, listw, zero.policy, spChk, naSubset, stats::weighted.residuals)
  statistics <- score_statistics(score_weights(fit), fit)
  if (anyNA(statistics[chosen]) && !anyNA(fit$residuals)) {
    warn("variance", "The adjusted and joint tests are NA: lag and error cannot be told apart without a covariate.")
  }
  if (any(statistics[chosen] < 0, na.rm = TRUE)) {
    warn("variance", "The formulas of least squares fail for this fit: they give negative statistics. Do not use them.")
  }
  lagged_covariates <- inherits(model, "SlX")
  text <- if (lagged_covariates && is_string(attr(model, "SLX_call"))) paste0("lm(", attr(model, "SLX_call"), ")")
  tests <- score_test_list(
    statistics[chosen], 1 + (chosen == "SARMA"),
    "Rao's score (a.k.a Lagrange multiplier) diagnostics for spatial dependence",
    paste0(model_label(model, text), "\ntest weights: ", weights_name, "\n")
  )
  structure(tests, names = paste0(if (lagged_covariates) "GNM_", chosen))
}

#' The weights of a fit, at an ordinary size, with a warning if the tests do not expect their style
#' @param fit (list) From `residual_sites()`.
#' @noRd
score_weights <- function(fit) {
  if (!fit$weights$style %in% "W") warn("style", "The weights are not row-standardised (style \"W\").")
  unit_weights(fit$weights)
}

#' Make an `RStestlist`
#' @param statistics (named double) The chi-squared statistics.
#' @param df (double) Their degrees of freedom.
#' @param method,data_name (string) As in any `htest`.
#' @noRd
score_test_list <- function(statistics, df, method, data_name) {
  as_test <- function(index) {
    # The subtraction loses p-values below 1e-16, but gives spdep's to the last digit.
    structure(class = "htest", list(
      statistic = statistics[index], parameter = c(df = df[[index]]),
      p.value = structure(1 - stats::pchisq(statistics[[index]], df[[index]]), names = ""),
      method = method, data.name = data_name
    ))
  }
  structure(lapply(seq_along(statistics), as_test), names = names(statistics), class = "RStestlist")
}

#' What all score tests start from, in units of the errors' standard deviation
#' @param weights (list) Flat weights.
#' @param fit (list) From `residual_sites()`.
#' @return The `residuals`; the `lagged_fit`; the `error` score and its variance, the `trace`; and the `excess` of the
#'   lag's score over that, for a fit that is not by least squares.
#' @noRd
score_parts <- function(weights, fit) {
  sums <- weight_sums(weights)
  check_moments(sums, sums$sites, ncol(fit$basis) + 2)
  size <- max(abs(fit$residuals))
  sigma <- size * sqrt(mean((fit$residuals / size)^2))
  residuals <- fit$residuals / sigma
  fitted <- as.double(fit$model$fitted.values)[fit$kept] * if (fit$least_squares) sqrt(fit$prior) else 1
  parts <- list(
    residuals = residuals, lagged_fit = lag_values(weights, fitted / sigma), trace = sums$S1,
    error = sum(residuals * lag_values(weights, residuals))
  )
  if (fit$least_squares) return(parts)
  response <- fitted + as.double(stats::residuals(fit$model, type = "response"))[fit$kept]
  c(parts, excess = sum(residuals * lag_values(weights, response / sigma)) - parts$error)
}

#' The five statistics
#' @noRd
score_statistics <- function(weights, fit) {
  parts <- score_parts(weights, fit)
  lagged <- parts$lagged_fit
  if (fit$least_squares) {
    unexplained <- lagged - fit$basis %*% crossprod(fit$basis, lagged)
    excess <- sum(parts$residuals * unexplained)
    information <- sum(unexplained^2)
  } else {
    excess <- parts$excess
    information <- sum(lagged^2) - sum(crossprod(whitened_design(fit), lagged)^2)
  }
  error <- parts$error
  share <- parts$trace / (information + parts$trace)
  distinct <- if (isTRUE(abs(information) > 1e-24 * sum(lagged^2))) information else NA
  c(
    RSerr = error^2 / parts$trace, RSlag = (error + excess)^2 / (information + parts$trace),
    adjRSerr = (error - share * (error + excess))^2 / (share * distinct), adjRSlag = excess^2 / distinct,
    SARMA = excess^2 / distinct + error^2 / parts$trace
  )
}

#' @rawNamespace S3method(base::print, RStestlist)
print.RStestlist <- function(x, ...) {
  print.jclist(x, ...)
}

#' @rdname lm.RStests
#' @rawNamespace S3method(base::summary, RStestlist)
summary.RStestlist <- function(object, p.adjust.method = "none", ...) {
  field <- function(name) vapply(object, function(test) test[[name]][[1]], 0)
  p_values <- stats::p.adjust(field("p.value"), check_choice(p.adjust.method, stats::p.adjust.methods))
  object$results <- data.frame(statistic = field("statistic"), parameter = field("parameter"), p.value = p_values)
  structure(object, class = "RStestlist.summary")
}

#' @rawNamespace S3method(base::print, RStestlist.summary)
print.RStestlist.summary <- function(x, digits = max(3, getOption("digits") - 2), ...) {
  writeLines(strwrap(x[[1]]$method, prefix = "\t"))
  cat("data: ", x[[1]]$data.name, "\n")
  stats::printCoefmat(x$results, has.Pvalue = TRUE, digits = digits, ...)
  invisible(x)
}
