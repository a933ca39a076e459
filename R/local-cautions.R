# Warnings that a column of local p-values cannot support a map.

#' Warn if the best p-value that the draws could give is still not significant, and some region has it
#' @param p_values,adjusted (numeric) P-values from counting draws, and the same after adjustment.
#' @param cutoff (number) The significance level.
#' @param nsim (count) The draws, or NA.
#' @noRd
warn_of_few_draws <- function(p_values, adjusted, cutoff, nsim) {
  steps <- sort(unique(p_values))
  at_floor <- which(p_values == steps[1])
  # Counted p-values are multiples of the least possible one.
  multiples <- steps[steps < 1] / steps[1]
  is_floor <- steps[1] < 1 && all(abs(multiples - round(multiples)) < 1e-6) && !isTRUE(steps[1] * (nsim + 1) > 2.5)
  if (!is_floor || adjusted[at_floor[1]] < cutoff) return(invisible())
  warn(
    "few_draws", "There were too few draws for any region to be significant. The least p-value that they can give is ",
    signif(steps[1], 2), " (", counted(length(at_floor), "region"), "), which is adjusted to ",
    signif(adjusted[at_floor[1]], 2), ". Use local_clusters(), whose p-values have no such floor, or raise `nsim`."
  )
}

#' Warn if a normal curve understates the tail about threefold, at the level that a lone discovery needs
#' @param view (list) From `local_view()`.
#' @param level (number) That level.
#' @noRd
warn_of_normal_p <- function(view, level) {
  shape <- null_shape(view)
  z <- stats::qnorm(min(level, 0.05) / 2, lower.tail = FALSE)
  # The first terms of the Edgeworth series, relative to the normal tail.
  excess <- abs(shape[[1]]) * z * (z^2 - 1) / 6 + max(shape[[2]], 0) * z^2 * (z^2 - 3) / 24
  if (isTRUE(excess > 2)) {
    warn(
      "skewed", "These p-values come from a normal curve, but the values are too skewed or heavy-tailed for it, so ",
      "noise can pass for clusters. Use local_clusters(), which needs no such assumption."
    )
  }
}

#' The skewness and excess kurtosis of a typical region's statistic under the null hypothesis
#' @noRd
null_shape <- function(view) {
  if (all(c("Skewness", "Kurtosis") %in% colnames(view$table))) {
    # Local Moran's I turns the sign of the skewness with that of the region's own value.
    skewness <- view$table[, "Skewness"] * view$side
    return(c(stats::median(skewness, na.rm = TRUE), stats::median(view$table[, "Kurtosis"], na.rm = TRUE)))
  }
  if (is_finite_numeric(view$shape) && length(view$shape) == 2) return(view$shape)
  # Real clusters skew the deviates too, so without the values only a gross skewness counts.
  deviates <- if (ncol(view$table) >= 4) view$table[, 4] * view$side else NA
  centred <- deviates - mean(deviates, na.rm = TRUE)
  skewness <- mean(centred^3, na.rm = TRUE) / mean(centred^2, na.rm = TRUE)^1.5
  c(if (isTRUE(abs(skewness) > 1.5)) skewness else 0, 0)
}

#' The skewness and excess kurtosis of a typical lag of shuffled values, for the attribute `lag_shape`
#'
#' The values' own are first lowered by a standard error, so that a small normal sample seldom draws a warning.
#' @param scores (double) Standardised values.
#' @param sites (list) From `local_sites()`.
#' @noRd
lag_shape <- function(scores, sites) {
  if (anyNA(scores)) scores <- scores[!is.na(scores)]
  n <- length(scores)
  neighbours <- drop(crossprod(sites$sum)) / sum(sites$squares)
  squares <- scores * scores
  skewness <- abs(drop(crossprod(squares, scores))) / n - sqrt(6 / n)
  kurtosis <- drop(crossprod(squares)) / n - 3 - sqrt(24 / n)
  c(skewness = max(skewness, 0) / sqrt(neighbours), kurtosis = max(kurtosis, 0) / neighbours)
}
