# The one test behind autocor_check(), and its verdict.

#' Values whose outliers about a trend are pulled in to Tukey's fences, or NULL if no more than the trend is left
#'
#' The ranks of residuals would not do: where most values are tied, they take on the smooth shape of the fitted trend.
#' @param x (double) The values.
#' @param trend (matrix) The design of the trend.
#' @noRd
pull_in_outliers <- function(x, trend) {
  fenced <- function(fit, residuals) {
    quartiles <- stats::quantile(residuals, c(0.25, 0.75), names = FALSE)
    pmin(pmax(x, fit + quartiles[1] - 1.5 * diff(quartiles)), fit + quartiles[2] + 1.5 * diff(quartiles))
  }
  x <- standardise(x)$z
  x <- x - stats::median(x)
  decomposition <- qr(trend)
  tamed <- fenced(0, x)
  for (step in 1:3) {
    fit <- qr.fitted(decomposition, tamed)
    tamed <- fenced(fit, x - fit)
  }
  if (!is_all_trend(tamed, decomposition)) tamed
}

#' Whether values differ from a trend by no more than rounding error
#' @param decomposition (qr) Of the trend's design.
#' @noRd
is_all_trend <- function(x, decomposition) {
  sum(qr.resid(decomposition, standardise(x)$z)^2) <= 1e-11 * length(x)
}

#' The table of tests: for each weights, a row with the trend and a row without
#' @param candidates (list) Flat weights, by name.
#' @param tamed (double or NULL) From `pull_in_outliers()`.
#' @noRd
check_tests <- function(candidates, x, tamed, trend, nsim) {
  check_size(4 * length(candidates) * (nsim + 1), "The simulated values", "Lower `nsim`")
  draws <- list(key = new_key(), nsim = nsim, geary = FALSE)
  forms <- list(raw = cbind(x, rank(x)), detrended = cbind(x, tamed %||% x))
  if (is_all_trend(x, qr(trend))) forms$detrended[] <- NA
  basis <- orthonormal_basis(trend)
  both_ways <- function(weights) {
    sums <- c(weight_sums(weights), kurtosis = standardise(x)$kurtosis)
    list(
      simulate_check_row(weights, sums, forms$raw, NULL, draws),
      simulate_check_row(weights, sums, forms$detrended, residual_form(weights, basis, FALSE), draws)
    )
  }
  rows <- unlist(lapply(candidates, both_ways), recursive = FALSE, use.names = FALSE)
  tests <- do.call(rbind, lapply(rows, `[[`, "test"))
  data.frame(
    weights = rep(names(candidates), each = 2), detrended = c(FALSE, TRUE), tests[names(tests) != "direction"],
    p.adjusted = step_down_p(vapply(rows, `[[`, numeric(nsim + 1), "extremity")), direction = tests$direction
  )
}

#' One row of the table, as the `test`, with the `extremity` of each draw and last of the observed map
#' @param sums (list) From `weight_sums()`, with the `kurtosis` of the values.
#' @param columns (matrix) The values and their resistant form; all NA where there is nothing to test.
#' @param form (list or NULL) From `residual_form()`, to remove the trend.
#' @param draws (list) The `key` and `nsim`. Every row has the same, and so the same permutations.
#' @noRd
simulate_check_row <- function(weights, sums, columns, form, draws) {
  # No permutation changes the mean, so the constant and its image need not be regressed out again.
  probes <- if (!is.null(form) && form$rank > 1) matrix(form$probes, weights$n)[, -c(1, form$rank + 1)]
  test <- c(draws, list(probes = as.double(probes)))
  ratios <- if (anyNA(columns)) NA_real_ else core_run(wrap__simulate_columns, weights, list(dense = columns), test)
  ratios <- matrix(ratios, draws$nsim + 1, 2)
  observed <- nrow(ratios)
  ratios <- apply(ratios, 2, function(draws) if (anyNA(draws)) draws else settle_ties(draws))
  sums$cross <- ratios[observed, ]
  moments <- if (is.null(form)) moran_moments(sums, tested_count(sums, TRUE)) else residual_moments(form, sums)
  scores <- apply(ratios, 2, extremity)
  leading <- ratios[, c(which.max(scores[observed, ]), 1)[1]]
  list(
    test = data.frame(
      links = length(weights$targets) / weights$n, islands = length(weights$islands), statistic = moments$statistic[1],
      expectation = moments$expectation, variance = moments$variance,
      p.value = if (is.na(sums$cross[1])) NA_real_ else exact_p(ratios[!is.na(ratios[, 1]), 1], "two.sided"),
      resistant = moments$statistic[2], direction = sign(leading[observed] - stats::median(leading, na.rm = TRUE))
    ),
    extremity = pmax(scores[, 1], scores[, 2], na.rm = TRUE)
  )
}

#' How extreme each draw is, on a scale that all tests share: by its rank from the nearer end, and then by its deviate
#'
#' Deviates alone would let a test with long tails drown the others. Ranks alone would tie too often among few draws.
#' @param draws (double) The statistic of each draw; NaN where it has none.
#' @noRd
extremity <- function(draws) {
  depth <- pmin(rank(draws, "keep", "max"), rank(-draws, "keep", "max"))
  size <- abs(standardise(draws)$z)
  size / (1 + size) - depth
}

#' P-values adjusted by the step-down maximum statistic (Westfall and Young 1993, algorithm 4.1)
#' @param scores (matrix) A column for each test, and a row for each draw, with the observed one last.
#' @noRd
step_down_p <- function(scores) {
  observed <- scores[nrow(scores), ]
  rising <- order(observed, na.last = NA)
  largest <- rep(-Inf, nrow(scores))
  p_values <- rep(NA_real_, ncol(scores))
  for (test in rising) {
    largest <- pmax(largest, scores[, test], na.rm = TRUE)
    p_values[test] <- mean(largest >= observed[test])
  }
  replace(p_values, rev(rising), cummax(p_values[rev(rising)]))
}

#' The direction of each significant test, and zero for the others
#' @param tests (data frame) The tests. Those saved by the first release have no adjusted p-values.
#' @noRd
finding_signs <- function(tests, alpha) {
  significant <- ((tests$p.adjusted %||% tests$p.value) <= alpha) %in% TRUE
  ifelse(significant, tests$direction %||% sign(tests$statistic - tests$expectation), 0)
}

#' Whether some test finds that neighbours are alike once the trend is removed
#' @noRd
alike_without_trend <- function(tests, alpha) {
  any(finding_signs(tests, alpha)[tests$detrended] > 0)
}

#' The verdict in one word
#' @noRd
judge <- function(tests, alpha) {
  signs <- finding_signs(tests, alpha)
  raw <- signs[!tests$detrended]
  if (all(signs == 0)) return("none")
  if (abs(sum(signs)) == length(signs)) return("robust")
  if (abs(sum(raw)) == length(raw) && !any(signs[tests$detrended] == raw[1])) "trend" else "fragile"
}

#' The verdict in a sentence
#' @param verdict (string) From `judge()`.
#' @noRd
conclusion <- function(verdict, tests, alpha) {
  signs <- finding_signs(tests, alpha)
  kind <- if (sum(signs) >= 0) "Neighbours are alike" else "Neighbours differ"
  share <- function(detrended) paste(sum(signs[tests$detrended == detrended] != 0), "of", nrow(tests) / 2)
  switch(
    verdict,
    robust = paste0(
      "Robust. ", kind, " under all the weights tried, and still after removing the trend.",
      if (sum(signs) > 0) " A more wavy trend could look the same: one map cannot tell it from autocorrelation."
    ),
    trend = paste0(
      "Not robust. ", kind, ", but that goes once a smooth trend across the map is removed. Autocorrelation of very ",
      "long range would look the same: one map cannot tell it from a trend."
    ),
    none = "No sign of autocorrelation under any of the weights tried, with or without the trend.",
    paste0(
      "Not robust. The test is significant under ", share(FALSE), " weights, and under ", share(TRUE),
      " after removing the trend", if (all(c(-1, 1) %in% signs)) ", but not always in the same direction",
      ". Choose the weights from what you know of the process, and report that it matters."
    )
  )
}
