# Envelopes of simulated curves: at each distance alone, and over all distances at once.

#' The pointwise envelope of simulated values, by order statistics so that it keeps its level
#' @param simulated (matrix) A row for each ring.
#' @param level (number) The coverage.
#' @noRd
envelope <- function(simulated, level) {
  nsim <- ncol(simulated)
  rank <- max(1, floor((nsim + 1) * (1 - level) / 2 + 1e-9))
  ends <- apply(simulated, 1, function(draws) sort(draws, na.last = TRUE)[c(rank, nsim + 1 - rank)])
  list(envelope.low = ends[1, ], envelope.high = ends[2, ])
}

#' The global envelope and its test, by extreme rank length (Myllymaki et al. 2017)
#'
#' The curves are ordered by their most extreme rank at any distance, then by their next most extreme, and so on. The
#' envelope is the hull of those that would not be rejected, so a curve that leaves it anywhere is rejected.
#' @param observed (numeric) A value for each ring, or NA.
#' @param side (string) The values that count as extreme: "greater", "less" or "two.sided".
#' @return The envelope's `global.low` and `global.high`, and the `p.value`.
#' @noRd
global_envelope <- function(observed, simulated, level, side = "two.sided") {
  blank <- rep(NA_real_, length(observed))
  rings <- which(is.finite(observed + rowSums(simulated)))
  if (length(rings) == 0) return(list(global.low = blank, global.high = blank, p.value = NA_real_))
  curves <- apply(cbind(simulated, observed)[rings, , drop = FALSE], 1, without_rounding)
  p_values <- rank_length_p(curves, side)
  hull <- function(rows, end) replace(blank, rings, apply(curves[rows, , drop = FALSE], 2, end))
  kept <- p_values > 1 - level + 1e-9 | p_values == 1
  list(
    global.low = hull(kept | side == "greater", min), global.high = hull(kept | side == "less", max),
    p.value = p_values[nrow(curves)]
  )
}

#' Values among which those that only rounding parts are equal, and equal to the last value if that is one of them
#' @param values (double) The draws, then the observed value.
#' @noRd
without_rounding <- function(values) {
  turn <- order(values)
  group <- replace(turn, turn, cumsum(c(TRUE, diff(values[turn]) > 1e-11 * max(abs(values)))))
  unname(rev(values)[match(group, rev(group))])
}

#' For each curve, the share of all curves that are at least as extreme
#' @param curves (matrix) A row for each curve.
#' @noRd
rank_length_p <- function(curves, side) {
  from_end <- function(sign) apply(sign * curves, 2, rank)
  ranks <- switch(side, less = from_end(1), greater = from_end(-1), pmin(from_end(1), from_end(-1)))
  sorted <- matrix(ranks[order(row(ranks), ranks)], nrow(ranks), byrow = TRUE)
  turn <- do.call(order, lapply(seq_len(ncol(sorted)), function(place) sorted[, place]))
  last_of_tie <- c(rowSums(sorted[turn[-1], , drop = FALSE] != sorted[turn[-length(turn)], , drop = FALSE]) > 0, TRUE)
  ends <- which(last_of_tie)
  replace(numeric(length(turn)), turn, rep(ends, diff(c(0, ends))) / length(turn))
}

#' The band of a chart, or NULL if a result has none
#' @param x (data frame) A correlogram or a variogram. One from the first release has a pointwise envelope only.
#' @param envelope (string) The argument: "global", "pointwise" or "none".
#' @noRd
envelope_band <- function(x, envelope) {
  envelope <- check_choice(envelope, c("global", "pointwise", "none"))
  kind <- if (envelope == "global" && !is.null(x[["global.low"]])) "global" else "envelope"
  if (envelope == "none" || is.null(x[[paste0(kind, ".low")]])) return(NULL)
  data.frame(x = x$dist, low = x[[paste0(kind, ".low")]], high = x[[paste0(kind, ".high")]])
}

#' Print the test over all distances, if a result has one
#' @noRd
print_global_p <- function(x) {
  p <- attr(x, "global.p")
  if (!is.numeric(p) || all(is.na(p))) return(invisible())
  shown <- paste0("p = ", signif(p, 3), if (length(p) > 1) paste0(" (", names(p), ")"))
  cat("Global envelope test of no dependence at any distance: ", paste(shown, collapse = ", "), "\n", sep = "")
}
