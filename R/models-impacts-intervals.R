# Tests and intervals of impacts.
#
# Given rho, an impact is linear in the other coefficients. So the distribution that simulating all the coefficients
# would give (LeSage and Pace 2009) is a mixture over rho alone, which needs no random numbers.

#' A row for each covariate and kind of impact, with its test and its interval
#' @param model (spatial_lm) The fit.
#' @param level (number) The level of the intervals.
#' @noRd
impact_table <- function(model, level) {
  impacts <- unname(t(as.matrix(model$impacts)))
  table <- data.frame(
    term = rep(row.names(model$impacts), each = 3), impact = rep(c("direct", "indirect", "total"), ncol(impacts)),
    estimate = as.double(impacts[1:3, ]), std.error = as.double(impacts[4:6, ])
  )
  df <- model$df.residual %||% Inf
  table$statistic <- table$estimate / replace(table$std.error, table$std.error == 0, NA)
  table$p.value <- 2 * stats::pt(-abs(table$statistic), df)
  tails <- (1 + c(-1, 1) * level) / 2
  ends <- if ("rho" %in% names(model$spatial) && nrow(table) > 0 && !anyNA(table$std.error)) {
    mixture_intervals(model, tails)
  } else {
    table$estimate + outer(table$std.error, stats::qt(tails, df))
  }
  cbind(table, conf.low = ends[, 1], conf.high = ends[, 2])
}

#' The intervals of the impacts of a model with a lagged response, a row for each
#' @param tails (numeric) The two probabilities.
#' @noRd
mixture_intervals <- function(model, tails) {
  known <- !is.na(model$coefficients)
  n <- nobs(model)
  df <- n - sum(known)
  warn_of_small_map(n, sum(known))
  shrunk <- model$plan$method == "ml" && is.null(model$plan$robust)
  covariance <- model$covariance[known, known] * if (shrunk) n / df else 1
  nodes <- rho_nodes(model, sqrt(covariance[1, 1]), df)
  of_term <- function(selector) {
    slopes <- drop(selector %*% covariance[, 1]) / covariance[1, 1]
    centres <- t(drop(selector %*% model$coefficients[known]) + outer(slopes, nodes$rho - model$spread$rho))
    given_rho <- selector %*% covariance %*% t(selector) - tcrossprod(slopes) * covariance[1, 1]
    ends <- function(own, spread) {
      factors <- cbind(own + nodes$rho * spread, spread)
      errors <- sqrt(pmax(rowSums(factors * (factors %*% given_rho)), 0))
      mixture_quantiles(rowSums(factors * centres), errors, df, tails)
    }
    rbind(ends(1, nodes$diagonal), ends(0, nodes$total - nodes$diagonal), ends(1, nodes$total))
  }
  do.call(rbind, lapply(impact_selectors(model), of_term))
}

#' Warn where simulations found the intervals to fall short
#' @param n,count (count) The regions and the coefficients.
#' @noRd
warn_of_small_map <- function(n, count) {
  if (n >= 40 && n >= 8 * count) return(invisible())
  warn(
    "small", "With ", n, " regions for ", count, " coefficients, the map is too small for the intervals and p-values ",
    "of the impacts to be believed. Take them as rough."
  )
}

#' Equally likely values of `rho`, with the mean `diagonal` and the mean `total` of G at each
#' @param error (number) The standard error of rho.
#' @noRd
rho_nodes <- function(model, error, df) {
  spread <- model$spread
  quantiles <- function(centre) {
    ends <- stats::pt((0.9995 * spread$range - centre) / error, df)
    centre + error * stats::qt(ends[1] + diff(ends) * (1:400 - 0.5) / 400, df)
  }
  if (nobs(model) > most_quick_sites) {
    # Rho is well known here. The mean row sum follows a curve with one pole, which is exact for style W.
    rho <- quantiles(spread$rho)
    shift <- rho - spread$rho
    total <- spread$mean[2] / pmax(1 - shift * spread$slope[2] / spread$mean[2], 1e-4)
    return(list(rho = rho, diagonal = spread$mean[1] + shift * spread$slope[1], total = total))
  }
  with_system(model$links, function(system) {
    rho <- quantiles(min(spread$rho - rho_bias(model, system), spread$range[2]))
    stretched <- atanh((rho - mean(spread$range)) / (diff(spread$range) / 2))
    knots <- seq(min(stretched), max(stretched), length.out = 9)
    at <- mean(spread$range) + diff(spread$range) / 2 * tanh(knots)
    # With the pole divided out, the curves are nearly straight.
    heights <- vapply(at, function(rho) factorised_spread(system, rho)$mean * (spread$range[2] - rho), numeric(2))
    curve <- function(row) stats::splinefun(knots, heights[row, ])(stretched) / (spread$range[2] - rho)
    list(rho = rho, diagonal = curve(1), total = curve(2))
  })
}

#' The bias of rho that comes from estimating the other coefficients: the mean of its score, times its variance
#' @param system (list) From `with_system()`.
#' @noRd
rho_bias <- function(model, system) {
  if (model$plan$method != "ml") return(0)
  basis <- orthonormal_basis(fitted_columns(model))
  absorbed <- sum(basis * solve_system(system, model$spread$rho, lag_values(model$links, basis))$plain)
  score <- (ncol(basis) * model$spread$mean[1] - absorbed) / (1 - ncol(basis) / nrow(basis))
  variance <- model$covariance[1, 1]
  # The expansion holds only while the bias is small beside the standard error.
  max(min(score * variance, sqrt(variance)), -sqrt(variance))
}

#' Quantiles of an equal mixture of t distributions
#' @param centres,errors (numeric) Their locations and scales.
#' @param probabilities (numeric) Which quantiles.
#' @noRd
mixture_quantiles <- function(centres, errors, df, probabilities) {
  unit <- stats::median(errors) + stats::IQR(centres)
  if (unit == 0) return(rep(centres[1], length(probabilities)))
  errors <- pmax(errors, 1e-9 * unit)
  vapply(probabilities, function(probability) {
    bracket <- range(centres + errors * stats::qt(probability, df)) + c(-unit, unit)
    excess <- function(value) mean(stats::pt((value - centres) / errors, df)) - probability
    stats::uniroot(excess, bracket, tol = 1e-5 * unit)$root
  }, 0)
}
