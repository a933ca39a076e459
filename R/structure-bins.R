# The bins of a sample variogram, and its sums in them.

#' The `edges` of the bins for the core, and the `boundaries` as gstat reports them
#' @param points (list) From `as_points()`.
#' @param zero_apart (flag) Whether distance zero has a bin of its own.
#' @noRd
variogram_bins <- function(points, cutoff, width, boundaries, zero_apart) {
  if (length(boundaries) > 0) {
    upper <- check_edges(boundaries, 1, "boundaries", points)
    check_number(upper[1], 0, name = "boundaries[1]")
  } else {
    reach <- variogram_reach(points, cutoff, width, most_rings)
    cutoff <- reach$cutoff
    width <- reach$width
    # gstat bins by `distance / width`. These are the last doubles in each of its bins, which matters on a lattice.
    last_in_bin <- function(bin) {
      near <- bin * width + (-4:4) * 2^(floor(log2(bin * width)) - 53)
      max(near[near / width <= bin])
    }
    inner <- vapply(seq_len(floor(cutoff / width)), last_in_bin, 0)
    upper <- c(inner[inner < cutoff], cutoff)
    boundaries <- unique(c(seq(0, cutoff, width), cutoff))
  }
  list(edges = unique(c(-1, if (zero_apart) 0, upper)), boundaries = boundaries)
}

#' The `cutoff` and the `width`, in the unit of the points
#' @param most (count) The most bins.
#' @noRd
variogram_reach <- function(points, cutoff, width, most) {
  cutoff <- as_distance(cutoff, points$metres)
  width <- as_distance(width, points$metres)
  cutoff <- if (is.null(cutoff)) default_cutoff(points) else check_number(cutoff, 0, open = TRUE)
  list(cutoff = cutoff, width = check_number(width %||% (cutoff / 15), cutoff / most, name = "width"))
}

#' The variables `a` and `b`, the `id` and the `term` of each variogram, in gstat's order
#' @param names (character) The variables.
#' @param term (string) The term of the direct variograms.
#' @noRd
variable_pairs <- function(names, cross, term) {
  check_size(length(names)^2 * 1000, "The variograms", "Use fewer variables")
  b <- if (cross) rep(rev(seq_along(names)), rev(seq_along(names))) else seq_along(names)
  a <- if (cross) sequence(rev(seq_along(names))) else b
  list(
    a = a, b = b, id = make.unique(ifelse(a == b, names[a], paste0(names[a], ".", names[b]))),
    term = ifelse(a == b | term == "product", term, "squared")
  )
}

#' An estimate from a term's sum
#' @param sums (numeric vector or matrix) The sums, with a row for each bin.
#' @param np (numeric) The pairs in each bin.
#' @noRd
variogram_estimate <- function(sums, np, term) {
  switch(term, root = (sums / np)^4 / (2 * (0.457 + 0.494 / np)), product = sums / np, sums / (2 * np))
}

#' What turns the covariances of a pair of variables into correlations, if those are wanted; otherwise 1
#' @param job (list) From `variogram_job()`.
#' @param index (count) The pair.
#' @noRd
correlogram_scale <- function(job, index) {
  if (job$what != "correlation") return(1)
  prod(sqrt(colMeans(job$values[, c(job$pairs$a[index], job$pairs$b[index])]^2)))
}

#' The variograms of all variables in one direction. With draws, each row has its variogram's `global.p`.
#' @noRd
binned_variogram <- function(job, rings) {
  pairs <- job$pairs
  found <- sum_rings(job$points, rings, job$values, pairs$term, pairs$a, pairs$b)
  of_pair <- function(index) {
    a <- job$values[, pairs$a[index]]
    b <- job$values[, pairs$b[index]]
    term <- pairs$term[index]
    direct <- pairs$a[index] == pairs$b[index]
    both_ways <- !direct & (term != "product" | rings$direction$tol.hor >= 90 | seq_along(found$np) == 1)
    np <- found$np * (1 + both_ways)
    sums <- found$sums[, index] * (1 + both_ways)
    if (job$nsim > 0) sums <- cbind(sums, if (direct) permute_rings(job$points, rings, term, a, job$nsim) else NA)
    sums <- as.matrix(sums)
    shown <- which(np > 0)
    if (term == "product") {
      np[1] <- np[1] + length(a)
      sums[1, ] <- sums[1, ] + sum(a * b)
      shown <- c(setdiff(shown, 1), 1)
    }
    gamma <- variogram_estimate(sums, np, term) / correlogram_scale(job, index)
    table <- variogram_rows(np, replace(found$dist, found$np == 0, 0), gamma[, 1], rings, pairs$id[index])
    if (job$nsim > 0) {
      simulated <- gamma[, -1, drop = FALSE]
      table[c("envelope.low", "envelope.high")] <- envelope(simulated, job$level)
      table[c("global.low", "global.high", "global.p")] <- global_envelope(gamma[, 1], simulated, job$global_level)
    }
    table[shown, , drop = FALSE]
  }
  do.call(rbind, lapply(seq_along(pairs$id), of_pair))
}

#' gstat's columns
#' @param np,dist,gamma (numeric) One for each row.
#' @param id (string) The variogram.
#' @noRd
variogram_rows <- function(np, dist, gamma, rings, id) {
  constant <- lapply(list(dir.hor = rings$direction$alpha, dir.ver = rings$direction$beta, id = id), rep, length(np))
  list2DF(c(list(np = np, dist = dist, gamma = gamma), constant))
}
