# The mean impacts of a covariate (LeSage and Pace 2009, section 2.7). With G = W (I - rho W)^-1, a coefficient b and
# its lagged one t have the impacts b I + (rho b + t) G. A "spread" holds the `mean` diagonal and row sum of G, their
# `slope` in rho, and the `range` of rho.

# Up to this size, a few more factorisations take no time.
most_quick_sites <- 5000

#' The spread of a model with no lagged response
#' @param weights (list) Flat weights.
#' @noRd
plain_spread <- function(weights) {
  sums <- weight_sums(weights)
  list(rho = 0, mean = c(sums$trace, sums$S0) / weights$n, slope = c(0, 0))
}

#' The spread of a model with a lagged response
#' @param system (list) From `with_system()`.
#' @param slope,curvature (number) The derivatives of the log-determinant at `rho`.
#' @noRd
lagged_spread <- function(system, rho, slope, curvature) {
  weights <- system$weights
  ones <- rep(1, weights$n)
  sums <- solve_system(system, rho, lag_values(weights, ones), lag_values(core(wrap__transpose_weights, weights), ones))
  list(
    rho = rho, mean = c(-slope, sum(sums$plain)) / weights$n,
    slope = c(-curvature, sum(sums$plain * sums$transposed)) / weights$n, range = system$range
  )
}

#' The spread at any rho in the range, from differences of the log-determinant
#' @noRd
factorised_spread <- function(system, rho) {
  step <- 1e-3 * min(abs(rho - system$range))
  heights <- log_determinants(system, rho + c(-1, 0, 1) * step)
  lagged_spread(system, rho, diff(heights[-2]) / (2 * step), sum(heights * c(1, -2, 1)) / step^2)
}

#' The spread at an estimate that no likelihood has kept in range; NA, with a warning, outside it
#' @noRd
spread_at <- function(weights, rho) {
  inside <- function(range) rho > 0.9999 * range[1] && rho < 0.9999 * range[2]
  spread <- if (weights$n <= most_quick_sites) {
    with_system(weights, function(system) if (inside(system$range)) factorised_spread(system, rho))
  } else {
    range <- c(-1, 1) / core_run(wrap__spectral_radius, weights)
    if (inside(range)) series_spread(weights, rho, range)
  }
  if (is.null(spread)) {
    warn(
      "boundary", "The estimate of rho (", signif(rho, 5), ") is outside the range in which a change dies out as it ",
      "spreads, so the model has no impacts. Check the model, or use `method = \"ml\"`."
    )
  }
  spread %||% list(rho = rho, mean = c(NA, NA), slope = c(NA, NA))
}

#' The spread of a large map with no factorisation, from `G = W + rho W^2 + rho^2 W^3 + ...`
#'
#' The traces of the first two powers are exact, and the others come from probes (Barry and Pace 1999). The terms
#' after the last are taken to be as large as it is, relative to the spectral radius.
#' @noRd
series_spread <- function(weights, rho, range) {
  sums <- weight_sums(weights)
  weights$values <- weights$values * range[2]
  ratio <- rho / range[2]
  count <- min(max(ceiling(log(1e-3) / log(abs(ratio))), 4), 60)
  moments <- function(start, summarise) {
    found <- numeric(count)
    for (power in seq_len(count)) found[power] <- summarise(start <- lag_values(weights, start)) / weights$n
    found
  }
  signs <- matrix(core(wrap__random_signs, weights$n * ceiling(5e5 / weights$n)), weights$n)
  traces <- moments(signs, function(lagged) sum(signs * lagged) / ncol(signs))
  traces[1:2] <- c(sums$trace, sums$S1 - sum((weights$values / range[2])^2)) * range[2]^(1:2) / weights$n
  rows <- lag_values(weights, rep(1, weights$n))
  totals <- if (max(abs(rows - 1)) < 1e-12) rep(1, count) else moments(rep(1, weights$n), sum)
  terms <- cbind(traces, totals, deparse.level = 0)
  last <- colMeans(terms[count - 0:1, ])
  powers <- seq_len(count) - 1
  excess <- terms - rep(last, each = count)
  list(
    rho = rho, mean = (colSums(ratio^powers * excess) + last / (1 - ratio)) / range[2], range = range,
    slope = (colSums(powers * ratio^pmax(powers - 1, 0) * excess) + last / (1 - ratio)^2) / range[2]^2
  )
}

#' For each covariate, two rows that pick its coefficient and its lagged one from those that were estimated
#' @param model (spatial_lm) The fit.
#' @noRd
impact_selectors <- function(model) {
  before <- length(model$spatial)
  known <- which(!is.na(model$coefficients))
  plain <- colnames(model$design)[seq_len(ncol(model$design) - length(model$lagged))]
  terms <- which(plain != "(Intercept)" & (before + seq_along(plain)) %in% known)
  select <- function(term) {
    1 * rbind(known == before + term, known %in% (before + length(plain) + match(term, model$lagged)))
  }
  structure(lapply(terms, select), names = plain[terms])
}

#' The table of impacts and their standard errors by the delta method
#' @noRd
model_impacts <- function(model) {
  known <- !is.na(model$coefficients)
  spread <- model$spread
  of_term <- function(selector) {
    pair <- drop(selector %*% model$coefficients[known])
    gradient <- crossprod(selector, rbind(1 + spread$rho * spread$mean, spread$mean))
    impacts <- drop(model$coefficients[known] %*% gradient)
    if ("rho" %in% names(model$spatial)) {
      gradient[1, ] <- pair[1] * spread$mean + (spread$rho * pair[1] + pair[2]) * spread$slope
    }
    parts <- cbind(c(1, 0), c(-1, 1), c(0, 1))
    gradient <- gradient %*% parts
    c(impacts %*% parts, sqrt(pmax(colSums(gradient * (model$covariance[known, known] %*% gradient)), 0)))
  }
  table <- t(vapply(impact_selectors(model), of_term, numeric(6)))
  colnames(table) <- paste0(c("direct", "indirect", "total"), rep(c("", ".se"), each = 3))
  as.data.frame(table)
}
