# The tests of a screen, for the columns that one worker holds.

#' The rows of the result for one worker's columns
#' @param job (list) The checked arguments.
#' @noRd
screen_part <- function(columns, job) {
  if (isS4(columns)) need_package("Matrix", "for sparse matrices")
  fields <- c("statistic", "expectation", "variance", "z", "p.value", "skewed_p", "skewness")
  result <- matrix(NA_real_, ncol(columns), length(fields) + 1, dimnames = list(NULL, c(fields, "n")))
  always <- if (!is.null(job$design)) which(!stats::complete.cases(job$design))
  for (group in gap_groups(columns)) {
    dropped <- union(group$gaps, always)
    result[group$columns, "n"] <- nrow(columns) - length(dropped)
    test <- if (!group$infinite) screen_test(job, !seq_len(nrow(columns)) %in% dropped)
    if (!is.null(test)) result[group$columns, fields] <- test_in_blocks(columns, group$columns, dropped, test)
  }
  result
}

#' Test some columns, copying only a block of dense ones at a time
#' @param dropped (integer) The rows to leave out.
#' @param test (function) From `screen_test()`.
#' @noRd
test_in_blocks <- function(columns, chosen, dropped, test) {
  in_place <- isS4(columns) || all(is.double(columns), length(dropped) == 0, length(chosen) == ncol(columns))
  of_block <- function(range) {
    block <- take_columns(columns, chosen[(range[1] + 1):range[2]])
    test(if (length(dropped) > 0) block[-dropped, , drop = FALSE] else block)
  }
  blocks <- if (in_place) 1 else ceiling(length(chosen) / 1e7 * nrow(columns))
  do.call(rbind, lapply(split_range(length(chosen), blocks), of_block))
}

#' The columns, grouped by the rows that they miss
#' @return A list of groups, each with its `columns`, their `gaps`, and whether they are `infinite`.
#' @noRd
gap_groups <- function(columns) {
  suspect <- which(!is.finite(if (isS4(columns)) Matrix::colSums(columns) else colSums(columns)))
  patterns <- character(ncol(columns))
  patterns[suspect] <- vapply(suspect, function(column) {
    values <- columns[, column]
    if (any(is.infinite(values))) "infinite" else paste(which(is.na(values)), collapse = " ")
  }, "")
  lapply(unname(split(seq_along(patterns), match(patterns, patterns))), function(members) {
    list(columns = members, gaps = which(is.na(columns[, members[1]])), infinite = patterns[members[1]] == "infinite")
  })
}

#' The test of columns that are complete on some sites, or NULL if those are too few
#' @param keep (logical) The sites.
#' @return A function of a block of columns on those sites.
#' @noRd
screen_test <- function(job, keep) {
  if (sum(keep) < 4 + NCOL(job$design) - 1) return(NULL)
  weights <- weights_among(job$weights, keep)
  if (is.null(weights)) return(NULL)
  sums <- weight_sums(weights)
  if (tested_count(sums, TRUE) < 4 || sums$S0 == 0) return(NULL)
  form <- if (!is.null(job$design)) {
    residual_form(weights, orthonormal_basis(job$design[keep, , drop = FALSE]), job$geary)
  }
  links <- if (job$skewed) third_moment_sums(weights, sums$trace)
  test <- c(job[c("geary", "key", "nsim", "ring")], list(probes = as.double(form$probes)))
  function(block) {
    flat <- if (isS4(block)) list(starts = block@p, rows = block@i, values = block@x)
    found <- core_run(wrap__screen_columns, weights, flat %||% list(dense = as_doubles(block)), test)
    screen_rows(c(sums, found), form, links, job)
  }
}

#' The weights among some sites, or NULL where none can be made
#' @noRd
weights_among <- function(weights, keep) {
  if (is.null(weights) || all(keep)) return(weights)
  tryCatch(subset_weights(weights, keep), spautocor_error_weights = function(error) NULL)
}

#' The results for a block of columns
#' @param sums (list) From `weight_sums()`, with what the core found for each column.
#' @param form (list or NULL) From `residual_form()`, where there are covariates.
#' @param links (list or NULL) From `third_moment_sums()`, where the skewed tail may be needed.
#' @noRd
screen_rows <- function(sums, form, links, job) {
  moments <- if (!is.null(form)) {
    residual_moments(form, sums)
  } else if (job$geary) {
    geary_moments(sums, tested_count(sums, TRUE))
  } else {
    moran_moments(sums, tested_count(sums, TRUE))
  }
  z <- if (job$geary) geary_deviate(moments) else moran_deviate(moments)
  side <- if (job$geary) opposite_side(job$alternative) else job$alternative
  p_value <- if (job$nsim == 0) {
    normal_p(z, job$alternative)
  } else {
    replace(counted_p(sums$at_least, sums$at_most, job$nsim, side), is.na(moments$statistic), NA)
  }
  skewed <- if (is.null(links)) list(z = NA, skewness = NA) else screen_deviates(sums, form, links, job$geary)
  cbind(moments$statistic, moments$expectation, moments$variance, z, p_value, skewed_p(skewed, side), skewed$skewness)
}

#' The deviates `z` of a block of columns under permutation, with their `skewness`
#'
#' With covariates, the mean and variance are those of normal residuals. The variance is then scaled by the effect
#' that the residuals' own shape has under permutation, which also gives the skewness.
#' @param geary (flag) Geary's C, or Moran's I.
#' @noRd
screen_deviates <- function(sums, form, links, geary) {
  similarity <- if (geary) "squared" else "product"
  n <- sums$sites
  # The fifth moment drops out for centred values.
  moments <- permutation_moments(links, similarity, cbind(sums$skewness, sums$kurtosis, 0, sums$sixth_moment))
  if (is.null(form)) return(standardise_cross(n * sums$cross, moments))
  normal <- permutation_moments(links, similarity, cbind(0, 3 * (n - 1) / (n + 1), 0, 15))
  fitted <- residual_moments(form, replace(sums, "islands", 0))
  fitted$variance <- fitted$variance * moments$variance / normal$variance
  list(z = if (geary) -geary_deviate(fitted) else moran_deviate(fitted), skewness = moments$skewness)
}
