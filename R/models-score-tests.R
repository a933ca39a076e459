rs_tests <- c(LMerr = "RSerr", LMlag = "RSlag", RLMerr = "adjRSerr", RLMlag = "adjRSlag", SARMA = "SARMA")

#' Score tests for spatial dependence in a linear model
#'
#' Rao's score (Lagrange multiplier) tests tell which spatial model a least-squares fit is missing. `"RSerr"` tests
#' for correlated errors and `"RSlag"` for a lagged response; each also reacts to the other. `"adjRSerr"` and
#' `"adjRSlag"` allow for the other, and `"SARMA"` tests both together. `lm.LMtests()` is the old name.
#'
#' For a fit with prior weights, the tests are those of the model rescaled to equal variances.
#'
#' @inheritParams lm.morantest
#' @param test (character) `"all"`, or some of the five tests. The old names `"LMerr"`, `"LMlag"`, `"RLMerr"` and
#'   `"RLMlag"` work too.
#' @param object (RStestlist) A result.
#' @param p.adjust.method (string) A method of [stats::p.adjust()].
#' @param ... (any) Ignored.
#' @return A list of class `RStestlist`, with an `htest` for each test. `summary()` puts them in one table.
#' @references Anselin, Bera, Florax and Yoon (1996), Regional Science and Urban Economics 26, 77-104.
#' @examples
#' nc <- nc_sids()
#' fit <- lm(I(sids79 / births79) ~ I(nonwhite79 / births79), nc)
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
  if (!fit$weights$style %in% "W") warn("style", "The weights are not row-standardised (style \"W\").")
  scale <- sqrt(model$weights %||% 1)
  statistics <- score_statistics(
    unit_weights(fit$weights),
    fit$basis,
    fit$residuals,
    (scale * model$fitted.values)[scale > 0]
  )
  if (anyNA(statistics[chosen]) && !anyNA(fit$residuals)) {
    warn("variance", "The adjusted and joint tests are NA: lag and error cannot be told apart without a covariate.")
  }
  as_test <- function(name) {
    df <- if (name == "SARMA") 2 else 1
    # The subtraction loses p-values below 1e-16, but gives spdep's to the last digit.
    structure(class = "htest", list(
      statistic = statistics[name], parameter = c(df = df),
      p.value = structure(1 - stats::pchisq(statistics[[name]], df), names = ""),
      method = "Rao's score (a.k.a Lagrange multiplier) diagnostics for spatial dependence",
      data.name = paste0(model_label(model), "\ntest weights: ", weights_name, "\n")
    ))
  }
  structure(lapply(chosen, as_test), names = paste0(if (inherits(model, "SlX")) "GNM_", chosen), class = "RStestlist")
}

#' The five statistics
#' @param fitted (double) The fitted values.
#' @noRd
score_statistics <- function(weights, basis, residuals, fitted) {
  sums <- weight_sums(weights)
  check_moments(sums, sums$sites, ncol(basis) + 2)
  size <- max(abs(residuals))
  sigma <- size * sqrt(mean((residuals / size)^2))
  residuals <- residuals / sigma
  lagged_fit <- lag_values(weights, as.double(fitted) / sigma)
  unexplained <- lagged_fit - basis %*% crossprod(basis, lagged_fit)
  error_score <- sum(residuals * lag_values(weights, residuals))
  excess <- sum(residuals * unexplained)
  information <- sum(unexplained^2)
  share <- sums$S1 / (information + sums$S1)
  distinct <- if (isTRUE(information > 1e-24 * sum(lagged_fit^2))) information else NA
  c(
    RSerr = error_score^2 / sums$S1, RSlag = (error_score + excess)^2 / (information + sums$S1),
    adjRSerr = (error_score - share * (error_score + excess))^2 / (share * distinct), adjRSlag = excess^2 / distinct,
    SARMA = excess^2 / distinct + error_score^2 / sums$S1
  )
}

#' @export
print.RStestlist <- function(x, ...) {
  print.jclist(x, ...)
}

#' @rdname lm.RStests
#' @export
summary.RStestlist <- function(object, p.adjust.method = "none", ...) {
  field <- function(name) vapply(object, function(test) test[[name]][[1]], 0)
  p_values <- stats::p.adjust(field("p.value"), check_choice(p.adjust.method, stats::p.adjust.methods))
  object$results <- data.frame(statistic = field("statistic"), parameter = field("parameter"), p.value = p_values)
  structure(object, class = "RStestlist.summary")
}

#' @export
print.RStestlist.summary <- function(x, digits = max(3, getOption("digits") - 2), ...) {
  writeLines(strwrap(x[[1]]$method, prefix = "\t"))
  cat("data: ", x[[1]]$data.name, "\n")
  stats::printCoefmat(x$results, has.Pvalue = TRUE, digits = digits, ...)
  invisible(x)
}
