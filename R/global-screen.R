#' Test many variables at once
#'
#' Gives Moran's I or Geary's C for every column, with the false discovery rate controlled. The sums of the weights
#' and the permutations are shared by all columns, and a sparse matrix stays sparse. Under a `future::plan()` the
#' columns are split among the workers, with the same result.
#'
#' A constant or infinite column gets `NA`. A column with missing values is tested on its complete regions, with the
#' weights standardised again and any islands that this makes allowed. Neither stops the rest.
#'
#' @param x (matrix, Matrix, data frame, sf or raster) A row for each region and a column for each variable.
#'   Columns that are not numeric are left out.
#' @param statistic (string) `"moran"` or `"geary"`.
#' @param nsim (count) The number of permutations; zero uses the normal approximation. That is too liberal in the far
#'   tail for very sparse columns, so confirm those by permutation.
#' @param covariates (data frame, matrix, vector or NULL) Regressed out of every column first. The moments are then
#'   those of regression residuals, as in [lm.morantest()], and permuted residuals are regressed again.
#' @param p.adjust (string) A method of [stats::p.adjust()].
#' @inheritParams moran.test
#' @return A data frame with a row for each column: `variable`, `statistic`, `expectation`, `variance`, `p.value`,
#'   `p.adjusted`, and the number of complete regions, `n`. A permutation p-value is as in [pseudo_p()].
#' @references Benjamini and Hochberg (1995), Journal of the Royal Statistical Society B 57, 289-300. Freedman and
#'   Lane (1983), Journal of Business and Economic Statistics 1, 292-298.
#' @examples
#' nc <- nc_sids()
#' rates <- with(nc, cbind(sids74 = sids74 / births74, sids79 = sids79 / births79))
#' listw <- nb2listw(poly2nb(nc))
#' autocor_screen(rates, listw)
#' autocor_screen(rates, listw, nsim = 999, covariates = nc$nonwhite74 / nc$births74)
#' @export
autocor_screen <- function(x, listw, statistic = "moran", nsim = 0, covariates = NULL, alternative = "greater",
                           p.adjust = "BH", zero.policy = attr(listw, "zero.policy")) {
  weights <- unit_weights(as_weights(listw))
  check_islands(weights, zero.policy)
  check_moments(weight_sums(weights), weights$n - length(weights$islands))
  p.adjust <- check_choice(p.adjust, stats::p.adjust.methods)
  if (missing(x)) refuse("x", "a matrix or data frame")
  columns <- screen_columns(cell_values(x, listw, "x"), weights)
  job <- list(
    weights = weights, geary = check_choice(statistic, c("moran", "geary")) == "geary",
    alternative = check_alternative(alternative), nsim = check_nsim(nsim %||% 0, fewest = 0),
    design = if (!is.null(covariates)) covariate_design(cell_values(covariates, listw, "covariates"), weights)
  )
  job$key <- if (job$nsim > 0) new_key() else numeric()
  part_of <- function(range) list(take_columns(columns, range[1] + seq_len(diff(range))), job)
  result <- as.data.frame(do.call(rbind, on_workers("screen_part", ncol(columns), part_of)))
  variable <- colnames(columns) %||% paste0("V", seq_len(ncol(columns)))
  untested <- variable[is.na(result$p.value)]
  if (length(untested) > 0) {
    warn("constant", "There is no p-value for ", enumerate(untested), ": constant, infinite or too often missing.")
  }
  table <- data.frame(
    variable,
    result[1:4],
    p.adjusted = stats::p.adjust(result$p.value, p.adjust),
    n = as.integer(result$n)
  )
  structure(table, class = c("autocor_screen", "data.frame"))
}

#' Take in the variables of a screen, as a matrix or a `dgCMatrix`
#' @param weights (list) Flat weights.
#' @noRd
screen_columns <- function(x, weights) {
  if (is.data.frame(x)) {
    x <- plain_table(x)
    usable <- vapply(x, is_number_like, NA)
    if (!any(usable)) abort("variable", "`x` has no numeric column.")
    if (!all(usable)) inform("columns", "Leaving out columns that are not numeric: ", enumerate(names(x)[!usable]), ".")
    x <- x[usable]
  }
  if (inherits(x, "Matrix")) {
    x <- rethrow(general_sparse(x), "variable", "`x` is damaged")
    rethrow(methods::validObject(x), "variable", "`x` is damaged")
  } else if (!is.matrix(x) || !is_number_like(x)) {
    x <- as_variables(x)
  }
  if (nrow(x) != weights$n && ncol(x) == weights$n) {
    abort("length", "`x` has a column for each of the ", weights$n, " regions, but needs a row for each. Give t(x).")
  }
  check_site_values(x, weights$n, "x")
  if (ncol(x) == 0) abort("variable", "`x` has no column.")
  check_order(rownames(x), weights$ids, FALSE, "x")
  x
}

#' Some columns, without a copy if that is all of them
#' @param columns (matrix or dgCMatrix) The variables.
#' @param chosen (integer) The columns.
#' @noRd
take_columns <- function(columns, chosen) {
  if (length(chosen) == ncol(columns)) columns else columns[, chosen, drop = FALSE]
}

#' The design matrix of covariates, with an intercept, and NA in its incomplete rows
#' @noRd
covariate_design <- function(covariates, weights) {
  if (!is.atomic(covariates) && !is.data.frame(covariates)) refuse("covariates", "a data frame or matrix", covariates)
  table <- if (is.data.frame(covariates)) plain_table(covariates) else as.data.frame(covariates)
  check_site_values(table, weights$n, "covariates")
  frame <- model_frame(~., structure(table, names = paste0("v", seq_along(table))))
  design <- rethrow(stats::model.matrix(attr(frame, "terms"), frame), "variable", "`covariates` cannot be used")
  check_finite(design, "covariates", weights$ids)
  unname(design)
}

#' The rows of the result for one worker's columns
#' @param job (list) The checked arguments.
#' @noRd
screen_part <- function(columns, job) {
  if (isS4(columns)) need_package("Matrix", "for sparse matrices")
  result <- matrix(
    NA_real_,
    ncol(columns),
    5,
    dimnames = list(NULL, c("statistic", "expectation", "variance", "p.value", "n"))
  )
  always <- if (!is.null(job$design)) which(!stats::complete.cases(job$design))
  for (group in gap_groups(columns)) {
    dropped <- union(group$gaps, always)
    result[group$columns, "n"] <- nrow(columns) - length(dropped)
    test <- if (!group$infinite) screen_test(job, !seq_len(nrow(columns)) %in% dropped)
    if (!is.null(test)) result[group$columns, 1:4] <- test_in_blocks(columns, group$columns, dropped, test)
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
  weights <- if (all(keep)) {
    job$weights
  } else {
    tryCatch(subset_weights(job$weights, keep), spautocor_error_weights = identity)
  }
  if (inherits(weights, "error")) return(NULL)
  sums <- weight_sums(weights)
  n <- tested_count(sums, TRUE)
  if (n < 4 || sums$S0 == 0) return(NULL)
  form <- if (!is.null(job$design)) {
    residual_form(weights, orthonormal_basis(job$design[keep, , drop = FALSE]), job$geary)
  }
  function(block) {
    flat <- if (isS4(block)) list(starts = block@p, rows = block@i, values = block@x)
    test <- list(geary = job$geary, probes = as.double(form$probes), key = job$key, nsim = job$nsim)
    found <- core_run(wrap__screen_columns, weights, flat %||% list(dense = as_doubles(block)), test)
    sums[c("cross", "kurtosis")] <- found[c("cross", "kurtosis")]
    moments <- if (!is.null(form)) {
      residual_moments(form, sums)
    } else if (job$geary) {
      geary_moments(sums, n)
    } else {
      moran_moments(sums, n)
    }
    cbind(moments$statistic, moments$expectation, moments$variance, screen_p(moments, found, job))
  }
}

#' The p-values of a block
#' @param moments (list) Its statistics and their moments.
#' @param counts (list) The draws `at_least` and `at_most` each observed value.
#' @noRd
screen_p <- function(moments, counts, job) {
  if (job$nsim == 0) {
    return(normal_p(if (job$geary) geary_deviate(moments) else moran_deviate(moments), job$alternative))
  }
  side <- if (job$geary) opposite_side(job$alternative) else job$alternative
  replace(counted_p(counts$at_least, counts$at_most, job$nsim, side), is.na(moments$statistic), NA)
}
