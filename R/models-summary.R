# How fitted models are printed.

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
  if (!is.na(x$loglik)) cat("\nLog-likelihood: ", format(x$loglik, digits = digits + 2), "\n", sep = "")
  invisible(x)
}

#' @rdname spautocor-models
#' @export
summary.spautocor_model <- function(object, level = 0.95, ...) {
  level <- check_number(level, 0, 1, open = TRUE)
  structure(class = "summary.spautocor_model", list(
    model = object, coefficients = coefficient_table(object), impacts = object$impacts, lr_test = object$lr_test,
    impact_tests = if (!is.null(object[["spread"]])) impact_table(object, level), level = level,
    pseudo.r.squared = pseudo_r_squared(object)
  ))
}

#' @rdname spautocor-models
#' @export
print.summary.spautocor_model <- function(x, digits = 4, ...) {
  model <- x$model
  shown <- function(value) format(value, digits = digits)
  print_heading(model)
  stats::printCoefmat(x$coefficients, digits = digits, na.print = "NA")
  print_impacts(x, digits)
  if (!is.null(model$variogram)) {
    cat("\nCovariance:\n")
    print(model$variogram, digits = digits)
  }
  left_out <- if (!is.null(model$na.action)) paste0(" (", length(model$na.action), " left out)")
  cat(
    "\n", nobs(model), " observations", left_out, "; residual sd ", shown(sigma(model)), "; pseudo R-squared ",
    shown(pseudo_r_squared(model)), "\n",
    sep = ""
  )
  if (!is.na(model$loglik)) {
    cat("Log-likelihood ", round(model$loglik, 2), "; AIC ", round(stats::AIC(model), 2), "\n", sep = "")
  }
  test <- x$lr_test
  if (!is.null(test) && is.null(model[["plan"]]$robust)) {
    p_value <- format.pval(test$p.value, digits)
    cat(test$method, ": ", shown(test$statistic), " on ", test$parameter, " df, p-value ", p_value, "\n", sep = "")
  }
  writeLines(strwrap(variance_advice(model)))
  invisible(x)
}

#' The impacts of a summary, unless they are just the coefficients
#' @param summary (summary.spautocor_model) The summary.
#' @noRd
print_impacts <- function(summary, digits) {
  table <- summary[["impact_tests"]]
  if (is.null(table) && NROW(summary$impacts) > 0) {
    cat("\nImpacts:\n")
    print(summary$impacts, digits = digits)
  }
  if (NROW(table) == 0 || isTRUE(all(table$std.error[table$impact == "indirect"] == 0))) return(invisible())
  tails <- paste(format(50 + c(-50, 50) * summary$level, trim = TRUE, digits = 3), "%")
  shown <- as.matrix(table[c("estimate", "std.error", "conf.low", "conf.high", "statistic", "p.value")])
  headings <- colnames(summary$coefficients)
  dimnames(shown) <- list(paste(table$term, table$impact), c(headings[1:2], tails, headings[3:4]))
  cat("\nImpacts:\n")
  # One digit fewer keeps the six columns on one line.
  stats::printCoefmat(shown, max(digits - 1, 3), cs.ind = 1:4, tst.ind = 5, signif.stars = FALSE, na.print = "NA")
}

#' What to do about unequal variances that a fit ignores, or nothing
#' @param model (spautocor_model) A fit.
#' @noRd
variance_advice <- function(model) {
  plan <- model[["plan"]]
  p_value <- if (!is.null(plan) && is.null(plan$robust)) test_p_value(breusch_pagan_test(model))
  if (!isTRUE(p_value < 0.01)) return(character())
  paste0(
    "The variances are unequal (Breusch-Pagan p-value ", format.pval(p_value, 2), "), so ",
    if (plan$method == "ml" && "rho" %in% names(model$spatial)) {
      "maximum likelihood is not consistent. Fit the lag model by 2SLS: method = \"2sls\", robust = TRUE."
    } else {
      "these standard errors may be wrong. Use robust = TRUE."
    }
  )
}
