# The sparse system `A = I - rho * W`, and likelihoods that hold its log-determinant.

#' Factorise weights for the length of one computation
#' @param weights (list) Flat weights.
#' @param body (function) Takes the system: its `handle`, its `weights` and the valid `range` of rho.
#' @param through_square (flag) Factorise `A'A` in any case, and leave out the range.
#' @noRd
with_system <- function(weights, body, through_square = FALSE) {
  if (!any(weights$values != 0)) check_total_weight(0)
  handle <- core_run(wrap__open_system, weights, through_square, max_links())
  on.exit(core(wrap__close_system, handle))
  body(list(
    handle = handle,
    weights = weights,
    range = if (!through_square) core_run(wrap__system_range, handle, weights)
  ))
}

#' A value of rho within the valid range
#' @param rho (any) The argument.
#' @param system (list) From `with_system()`.
#' @noRd
check_rho <- function(rho, system) {
  check_number(rho, system$range[1], system$range[2], open = TRUE, name = "rho")
}

#' `log |A|` for each rho; NaN out of range
#' @param ridge (numeric) Added to the diagonal of `A'A`.
#' @noRd
log_determinants <- function(system, rho, ridge = 0 * rho) {
  core_run(wrap__system_log_determinants, system$handle, rho, ridge)
}

#' The solutions of `A x = plain` and of `A'x = transposed`, as matrices
#' @param plain,transposed (double vector or matrix) The right-hand sides.
#' @noRd
solve_system <- function(system, rho, plain = numeric(), transposed = numeric()) {
  lapply(core_run(wrap__system_solve, system$handle, rho, plain, transposed), matrix, nrow = system$weights$n)
}

#' Columns Z for which `sum(Z * (M %*% Z))` is the trace of M
#'
#' Up to 1,000 sites they are the identity, and it is exact. Beyond that they are fixed random signs (Hutchinson
#' 1989), at least 200,000 in all, which gives a trace to about 1%.
#' @param n (count) The sites.
#' @noRd
trace_probes <- function(n) {
  count <- max(2, ceiling(2e5 / n))
  if (n <= 1000) diag(n) else matrix(core(wrap__random_signs, n * count) / sqrt(count), n)
}

#' Maximise `sum(log |A(rho)|) + rest(rho)` over one or two parameters
#'
#' Log-determinants are the only costly part. A spline through a few finds the peaks; local cubics then refine those
#' that could be the highest. All this is on a scale that stretches the ends of the range, where the log-determinant
#' dives.
#' @param log_determinant (function) Of several values of one parameter.
#' @param range (numeric) The valid range of each.
#' @param rest (function) The rest of the log-likelihood, of a vector of the parameters.
#' @param names (character) Their names.
#' @return The `estimate`, the `loglik`, whether it is `at_boundary`, and the `slope` and `curvature` of the
#'   log-determinant at each parameter.
#' @noRd
maximise_likelihood <- function(log_determinant, range, rest, names) {
  half <- diff(range) / 2
  value_at <- function(position) mean(range) + half * tanh(position)
  stretched <- list(costly = function(at) log_determinant(value_at(at)), rest = function(at) rest(value_at(at)))
  nodes <- c(-4.5, -2.2, -1, -0.3, 0.3, 0.8, 1.3, 2, 3, 5.5)
  heights <- stretched$costly(nodes)
  stretched$box <- base::range(nodes[!is.na(heights)]) + c(0.02, -0.02)
  spline <- stats::splinefun(nodes[!is.na(heights)], heights[!is.na(heights)])
  peaks <- lapply(likely_peaks(spline, stretched, length(names)), refine_peak, stretched)
  peak <- peaks[[which.max(vapply(peaks, `[[`, 0, "loglik"))]]
  estimate <- structure(value_at(peak$position), names = names)
  at_boundary <- abs(peak$position - mean(stretched$box)) > diff(stretched$box) / 2 - 0.01
  warn_of_optimum(peak$converged, estimate[at_boundary], range)
  stretch <- half / cosh(peak$position)^2
  list(
    estimate = estimate, loglik = peak$loglik, at_boundary = any(at_boundary), slope = peak$slope / stretch,
    curvature = (peak$curvature + 2 * tanh(peak$position) * peak$slope) / stretch^2
  )
}

#' The highest point within half a unit of a start, under a model of the log-determinant
#' @param start (numeric) A position.
#' @param model (function) Of a position: the log-determinant at each parameter.
#' @param stretched (list) The `costly` part, the `rest` and the `box`, on the stretched scale.
#' @noRd
climb <- function(start, model, stretched) {
  lower <- pmax(start - 0.5, stretched$box[1])
  upper <- pmin(start + 0.5, stretched$box[2])
  depth <- function(position) -sum(model(position)) - stretched$rest(position)
  if (length(start) == 1) return(stats::optimize(depth, c(lower, upper), tol = 1e-9)$minimum)
  level <- depth(start)
  stats::nlminb(start, function(position) depth(position) - level, lower = lower, upper = upper)$par
}

#' The peaks under the spline that are too near the highest to be ruled out
#' @param spline (function) Through some log-determinants.
#' @param count (count) The parameters.
#' @noRd
likely_peaks <- function(spline, stretched, count) {
  axis <- sinh(seq(asinh(stretched$box[1]), asinh(stretched$box[2]), length.out = 40))
  height <- function(position) sum(spline(position)) + stretched$rest(position)
  grid <- unname(as.matrix(expand.grid(rep(list(axis), count))))
  heights <- matrix(apply(grid, 1, height), length(axis))
  padded <- rbind(-Inf, cbind(-Inf, heights, -Inf), -Inf)
  beside <- function(down, right) heights >= padded[down + seq_len(nrow(heights)), right + seq_len(ncol(heights))]
  tops <- which(Reduce(`&`, Map(beside, rep(0:2, 3), rep(0:2, each = 3))))
  peaks <- lapply(utils::head(tops[order(-heights[tops])], 8), function(top) climb(grid[top, ], spline, stretched))
  reached <- vapply(peaks, height, 0)
  doubt <- 1 + 0.02 * abs(sum(spline(peaks[[which.max(reached)]])))
  peaks[reached > max(reached) - doubt & !duplicated(lapply(peaks, round, 2))]
}

#' The `position` and `loglik` of a peak, the `slope` and `curvature` of the costly part, and whether it `converged`
#' @noRd
refine_peak <- function(start, stretched) {
  offsets <- c(-3, -1, 1, 3) * 0.004
  position <- start
  for (iteration in 1:25) {
    centre <- position
    near <- matrix(stretched$costly(c(outer(offsets, centre, `+`))), 4)
    if (anyNA(near)) {
      abort("convergence", "The likelihood cannot be evaluated near its maximum. Use style \"W\" for the weights.")
    }
    powers <- solve(outer(offsets, 0:3, `^`), near)
    cubic <- function(at, order = 0) {
      colSums(powers * falling(0:3, order) * t(outer(at - centre, pmax(0:3 - order, 0), `^`)))
    }
    position <- climb(centre, cubic, stretched)
    converged <- max(abs(position - centre)) < max(offsets)
    if (converged) break
  }
  list(
    position = position, loglik = sum(cubic(position)) + stretched$rest(position), slope = cubic(position, 1),
    curvature = cubic(position, 2), converged = converged
  )
}

#' Warn of an optimum that was not reached, or that lies on the boundary
#' @param converged (flag) Whether it was reached.
#' @param at_boundary (named numeric) The parameters on the boundary.
#' @param range (numeric or NULL) Their range.
#' @noRd
warn_of_optimum <- function(converged, at_boundary, range = NULL) {
  if (!converged) {
    warn("convergence", "The optimum was not reached, so the estimates may be wrong. Try a simpler model.")
  }
  if (length(at_boundary) > 0) {
    warn(
      "boundary",
      "The estimate of ",
      names(at_boundary)[1],
      " (",
      signif(at_boundary[[1]], 5),
      ") is on the boundary of its range",
      if (!is.null(range)) paste0(", ", signif(range[1], 4), " to ", signif(range[2], 4)),
      ", so its uncertainty is not well described. Check the model, and whether a trend is missing."
    )
  }
}

#' A few rows with the same cross products as some long columns
#' @param columns (matrix) The columns, which may be dependent.
#' @noRd
compress_rows <- function(columns) {
  decomposition <- qr(columns, LAPACK = TRUE)
  qr.R(decomposition)[, order(decomposition$pivot), drop = FALSE]
}
