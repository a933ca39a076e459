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
  body(list(handle = handle, weights = weights, range = if (!through_square) parameter_range(handle, weights)))
}

#' The interval about zero on which `A` is not singular
#'
#' The real eigenvalues of any weights lie within those of their symmetric part, and within their spectral radius.
#' @param handle (externalptr) The factorisation.
#' @inheritParams with_system
#' @noRd
parameter_range <- function(handle, weights) {
  spectrum <- core_run(wrap__system_spectrum, handle, weights)
  radius <- spectrum[3]
  # The iteration only nears an eigenvalue that the radius gives exactly.
  ends <- c(-spectrum[1], spectrum[2])
  ends[ends > (1 - 1e-3) * radius | ends < 1e-3 * radius] <- radius
  signif(c(-1, 1) / ends, 13)
}

#' A value of rho within the valid range
#' @param rho (any) The argument.
#' @param system (list) From `with_system()`.
#' @noRd
check_rho <- function(rho, system) {
  check_number(rho, system$range[1], system$range[2], open = TRUE, name = "rho")
}

#' `log |A|` for each rho; NaN out of range
#' @inheritParams check_rho
#' @param ridge (numeric) Added to the diagonal of `A'A`.
#' @noRd
log_determinants <- function(system, rho, ridge = 0 * rho) {
  core_run(wrap__system_log_determinants, system$handle, rho, ridge)
}

#' The solutions of `A x = plain` and of `A'x = transposed`, as matrices
#' @inheritParams check_rho
#' @param plain,transposed (double vector or matrix) The right-hand sides.
#' @noRd
solve_system <- function(system, rho, plain = numeric(), transposed = numeric()) {
  lapply(core_run(wrap__system_solve, system$handle, rho, plain, transposed), matrix, nrow = system$weights$n)
}

#' Columns Z for which `sum(Z * (M %*% Z))` is the trace of M
#'
#' Up to 1,414 sites they are the identity, and it is exact. Beyond that they are fixed random signs (Hutchinson
#' 1989), two million in all, which gives a trace to about 0.2%.
#' @param n (count) The sites.
#' @noRd
trace_probes <- function(n) {
  count <- max(4, ceiling(2e6 / n))
  if (count >= n) diag(n) else matrix(core(wrap__random_signs, n * count) / sqrt(count), n)
}

#' Maximise `sum(log |A(rho)|) + rest(rho)` over one or two parameters
#'
#' Log-determinants are the only costly part. A spline through a few finds the highest peak; local quadratics then
#' refine it. All this is on a scale that stretches the ends of the range, where the log-determinant dives.
#' @param log_determinant (function) Of several values of one parameter.
#' @param range (numeric) The valid range of each.
#' @param rest (function) The rest of the log-likelihood, of a vector of the parameters.
#' @param names (character) Their names.
#' @return The `estimate`, the `loglik`, and the `slope` and `curvature` of the log-determinant at each parameter.
#' @noRd
maximise_likelihood <- function(log_determinant, range, rest, names) {
  half <- diff(range) / 2
  value_at <- function(position) mean(range) + half * tanh(position)
  nodes <- c(-4.5, -2.5, -1.4, -0.7, -0.1, 0.5, 1.1, 1.8, 2.8, 5.5)
  heights <- log_determinant(value_at(nodes))
  box <- base::range(nodes[!is.na(heights)]) + c(0.01, -0.01)
  spline <- stats::splinefun(nodes[!is.na(heights)], heights[!is.na(heights)])
  climb <- function(model, start, lower, upper) {
    depth <- function(position) -sum(model(position)) - rest(value_at(position))
    if (length(start) == 1) return(stats::optimize(depth, c(lower, upper), tol = 1e-9)$minimum)
    base <- depth(start)
    stats::nlminb(start, function(position) depth(position) - base, lower = lower, upper = upper)$par
  }
  grid <- unname(as.matrix(expand.grid(rep(list(seq(box[1], box[2], length.out = if (length(names) == 1) 60 else 30)), length(names)))))
  position <- grid[which.max(apply(grid, 1, function(at) sum(spline(at)) + rest(value_at(at)))), ]
  position <- climb(spline, position, pmax(position - 1, box[1]), pmin(position + 1, box[2]))
  step <- 2e-3
  for (iteration in 1:25) {
    centre <- position
    near <- matrix(log_determinant(value_at(c(centre - step, centre, centre + step))), ncol = 3)
    if (anyNA(near)) abort("convergence", "The likelihood cannot be evaluated near its maximum. Use style \"W\" for the weights.")
    slope <- (near[, 3] - near[, 1]) / (2 * step)
    curvature <- (near[, 3] - 2 * near[, 2] + near[, 1]) / step^2
    quadratic <- function(at) near[, 2] + (at - centre) * (slope + curvature * (at - centre) / 2)
    position <- climb(quadratic, centre, pmax(centre - 0.5, box[1]), pmin(centre + 0.5, box[2]))
    if (max(abs(position - centre)) < step / 2) break
  }
  estimate <- structure(value_at(position), names = names)
  warn_of_optimum(max(abs(position - centre)) < step, estimate[position < box[1] + 0.01 | position > box[2] - 0.01], range)
  stretch <- half / cosh(position)^2
  rate <- (slope + curvature * (position - centre)) / stretch
  list(
    estimate = estimate, loglik = sum(quadratic(position)) + rest(estimate), slope = rate,
    curvature = (curvature + 2 * tanh(position) * stretch * rate) / stretch^2
  )
}

#' Warn of an optimum that was not reached, or that lies on the boundary
#' @param converged (flag) Whether it was reached.
#' @param at_boundary (named numeric) The parameters on the boundary.
#' @param range (numeric or NULL) Their range.
#' @noRd
warn_of_optimum <- function(converged, at_boundary, range = NULL) {
  if (!converged) warn("convergence", "The optimum was not reached, so the estimates may be wrong. Try a simpler model.")
  if (length(at_boundary) > 0) {
    warn(
      "boundary", "The estimate of ", names(at_boundary)[1], " (", signif(at_boundary[[1]], 5), ") is on the boundary of its range",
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
