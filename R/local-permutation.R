# Conditional permutation, for all local tests.

#' The checked options of a local permutation test
#' @param fix_self (flag) Whether a site that is its own neighbour stays so in every draw.
#' @noRd
local_plan <- function(nsim, iseed, no_repeat_in_row, shared_draws, fix_self = TRUE) {
  list(
    nsim = check_nsim(nsim), shared = check_flag(shared_draws), distinct = check_flag(no_repeat_in_row),
    fix_self = fix_self, iseed = check_iseed(iseed)
  )
}

#' A seed for one call, or NULL
#' @noRd
check_iseed <- function(iseed) {
  if (!is.null(iseed)) check_number(iseed, -(2^31 - 1), 2^31 - 1)
}

#' Run code from a seed, and leave the caller's random stream where it was
#' @param seed (number or NULL) NULL uses the caller's stream.
#' @param code (any) The code.
#' @noRd
with_seed <- function(seed, code) {
  if (is.null(seed)) return(code)
  saved <- get0(".Random.seed", globalenv(), inherits = FALSE)
  on.exit(if (is.null(saved)) rm(".Random.seed", envir = globalenv()) else assign(".Random.seed", saved, globalenv()))
  set.seed(seed)
  code
}

#' The `mean`, `variance`, `skewness` and `kurtosis` of each site's draws, and how many are `at_least` and `at_most`
#' the observed value
#' @param weights (list) Flat weights.
#' @param similarity (string) "lag" or "squared".
#' @param scores (double vector or matrix) Standardised values. Missing ones are never drawn.
#' @param tested (logical) The sites to test; the others get NA.
#' @param plan (list) From `local_plan()`.
#' @noRd
permute_locally <- function(weights, similarity, scores, tested, plan) {
  n <- weights$n
  rows <- which(tested)
  positions <- rows
  if (anyNA(scores) && length(rows) > 0) {
    known <- !is.na(scores)
    part <- core(wrap__subset_graph, weights, known)
    weights <- with_values(part$graph, weights$values[part$origins])
    scores <- scores[known]
    positions <- cumsum(known)[rows]
  }
  parts <- with_seed(plan$iseed, local_parts(weights, similarity, scores, positions, plan))
  summary <- join_parts(parts)
  if (length(rows) == n) summary else lapply(summary, function(values) replace(rep(NA_real_, n), rows, values))
}

#' The summaries of the tested sites, in parts
#' @param rows (integer) The tested sites.
#' @noRd
local_parts <- function(weights, similarity, scores, rows, plan) {
  flat <- weights[c("offsets", "targets", "values")]
  if (plan$shared) check_size(4 * plan$nsim * max(degrees(flat)) * NCOL(scores), "The table of draws", "Lower `nsim`")
  if (plan$shared || !uses_r_draws() || length(rows) == 0) {
    plan$key <- new_key()
    part_of <- function(range) list(flat, similarity, scores, rows[range[1] + seq_len(diff(range))] - 1L, plan)
    return(on_workers("permute_sites", length(rows), part_of))
  }
  counts <- degrees(flat)[rows]
  check_size(plan$nsim * max(counts), "R's draws for one region", "Lower `nsim`")
  batches <- unname(split(seq_along(rows), as.integer(cumsum(counts * plan$nsim) %/% 1e7)))
  lapply(batches, function(batch) {
    plan$picks <- r_picks(NROW(scores) - 1, counts[batch], plan)
    permute_sites(flat, similarity, scores, rows[batch] - 1L, plan)
  })
}

#' R's own picks for some sites, in spdep's order
#' @param others (count) The sites to pick from.
#' @param counts (integer) The neighbours of each site.
#' @noRd
r_picks <- function(others, counts, plan) {
  if (!plan$distinct || max(counts) > others) return(sample.int(others, sum(counts) * plan$nsim, TRUE) - 1L)
  of_site <- function(count) t(vapply(seq_len(plan$nsim), function(draw) sample.int(others, count), integer(count)))
  unlist(lapply(counts, of_site)) - 1L
}

#' The sites of one worker
#' @param rows (integer) The tested sites, numbered from zero.
#' @noRd
permute_sites <- function(weights, similarity, scores, rows, plan) {
  core_run(wrap__permute_locally, weights, similarity, scores, rows, plan)
}

#' The p-value by counting draws; a tie is extreme in both tails
#' @param at_least,at_most (numeric) The counts.
#' @param nsim (count) The draws.
#' @param side (string) A checked side, or "folded".
#' @noRd
counted_p <- function(at_least, at_most, nsim, side) {
  extreme <- switch(side, greater = at_least, less = at_most, pmin.int(at_least, at_most))
  p_value <- (extreme + 1) / (nsim + 1)
  if (side == "two.sided") pmin.int(2 * p_value, 1) else p_value
}

#' The summary of draws after each is multiplied by a factor
#' @param draws (list) From `permute_locally()`.
#' @param factor (numeric) One for each site, of either sign.
#' @param nsim (count) The draws.
#' @noRd
multiply_draws <- function(draws, factor, nsim) {
  direction <- sign(factor)
  swap <- (factor < 0) * (draws$at_most - draws$at_least)
  product <- list(
    mean = draws$mean * factor, variance = draws$variance * factor * factor, skewness = draws$skewness * direction,
    kurtosis = draws$kurtosis, at_least = draws$at_least + swap, at_most = draws$at_most - swap
  )
  # Under a factor of zero, every draw ties.
  flat <- which(factor == 0)
  flat <- flat[!is.na(draws$mean[flat])]
  product$skewness[flat] <- product$kurtosis[flat] <- NA
  product$at_least[flat] <- product$at_most[flat] <- nsim
  product
}

#' The columns of a local permutation test
#' @param observed (numeric) The statistic.
#' @param names (character) Those of the statistic, its mean, its variance and its deviate.
#' @param expected (numeric) The mean to use.
#' @noRd
permutation_table <- function(observed, draws, nsim, alternative, names, expected = draws$mean) {
  z <- (observed - expected) / sqrt(draws$variance)
  z[is.infinite(z)] <- NA
  counted <- function(side) counted_p(draws$at_least, draws$at_most, nsim, side)
  table <- c(
    observed, expected, draws$variance, z, normal_p(z, alternative), counted(alternative), counted("folded"),
    draws$skewness, draws$kurtosis,
    use.names = FALSE
  )
  dim(table) <- c(length(z), 9)
  normal <- p_name(names[1], alternative)
  dimnames(table) <- list(NULL, c(names, normal, paste(normal, "Sim"), "Pr(folded) Sim", "Skewness", "Kurtosis"))
  table
}
