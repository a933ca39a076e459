#' Screen many variables for spatial autocorrelation
#'
#' Gives Moran's I or Geary's C for every column, with the false discovery rate controlled. A typical use is to find
#' spatially variable genes. The work on the weights is shared by all columns, and a sparse matrix stays sparse. Under
#' a `future::plan()` the columns are split among the workers, with the same result.
#'
#' A constant or infinite column gets `NA`. A column with missing values is tested on its complete regions, with the
#' weights standardised again and any islands that this makes allowed. Neither stops the other columns.
#'
#' @section P-values:
#' Among thousands of tests, only very small p-values survive the adjustment, and the normal approximation is poor
#' that far out. For sparse counts it gives many false discoveries. So by default the p-values allow for the skewness
#' of the statistic, as [moran.test()] does with `tail = "skewed"`. With covariates, the skewness is that of the
#' residuals under permutation, which is an approximation.
#'
#' A screen of ten tests or fewer gives the same p-values as [moran.test()], [geary.test()] or [lm.morantest()] on
#' each column, except where the statistic has a skewness beyond 2. It warns if allowing for skewness would undo a
#' discovery at 0.05. Set `tail` to use one method for every column.
#'
#' With `nsim`, the p-values come from permutations, as in [pseudo_p()]. They cannot be below `1 / (nsim + 1)`, so
#' a few true signals among many columns need many draws. See [spautocor-ring] for a faster way to draw them.
#'
#' @section Groups:
#' If the neighbours were built within groups, such as samples, slides or years, each group is tested by itself. The
#' result then has a row for each variable in each group, and the p-values are adjusted over all the rows. A
#' difference in level between the groups is never mistaken for autocorrelation.
#'
#' @param x (matrix, Matrix, data frame, sf or raster) A row for each region and a column for each variable.
#'   Columns that are not numeric are left out. There is a warning if the row names, or a text column, hold the region
#'   ids in another order than the weights.
#' @param statistic (string) `"moran"` or `"geary"`.
#' @param nsim (count) The number of permutations, or zero for p-values by formula.
#' @param covariates (data frame, matrix, vector or NULL) Regressed out of every column first. The moments are then
#'   those of regression residuals, as in [lm.morantest()], and permuted residuals are regressed again.
#' @param p.adjust (string) A method of [stats::p.adjust()].
#' @param tail (string or NULL) `"skewed"` or `"normal"`, or `NULL` to choose as described under "P-values". It is not
#'   used with permutations.
#' @inheritParams moran.test
#' @return A data frame with a row for each column: `variable`, `statistic`, `expectation`, `variance`, `p.value`,
#'   `p.adjusted`, the number of complete regions `n`, and the standard deviate `z`, which is positive for positive
#'   autocorrelation. Use `z` to rank the significant variables, whose p-values may be tied. With groups there is also
#'   a column `group`.
#' @references Benjamini and Hochberg (1995), Journal of the Royal Statistical Society B 57, 289-300.
#'
#'   Freedman and Lane (1983), Journal of Business and Economic Statistics 1, 292-298.
#' @seealso [moran.test()] for one variable, and [local_clusters()] to find where a variable clusters.
#' @concept spatially variable genes
#' @concept spatial transcriptomics
#' @concept false discovery rate
#' @concept multiple testing
#' @examples
#' nc <- nc_sids()
#' values <- with(
#'   nc, cbind(nonwhite = nonwhite74 / births74, growth = births79 / births74, size = log(births74))
#' )
#' listw <- nb2listw(poly2nb(nc))
#' autocor_screen(values, listw, tail = "skewed")
#' autocor_screen(values, listw, nsim = 999, covariates = cbind(nc$east, nc$north))
#' @export
autocor_screen <- function(x, listw, statistic = "moran", nsim = 0, covariates = NULL, alternative = "greater",
                           p.adjust = "BH", zero.policy = attr(listw, "zero.policy"), tail = NULL) {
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
  job$skewed <- (is.null(tail) || wants_skewed_tail(tail)) && job$nsim == 0
  result <- if (is.null(weights$groups)) run_screen(columns, job) else screen_groups(columns, job)
  untested <- unique(result$variable[is.na(result$p.value)])
  if (length(untested) > 0) {
    warn(
      "constant", "There is no p-value for ", enumerate(untested), if (!is.null(weights$groups)) " in some group",
      ": constant, infinite or too often missing."
    )
  }
  if (job$skewed) result$p.value <- screen_p_values(result, is.null(tail), p.adjust)
  result$p.adjusted <- stats::p.adjust(result$p.value, p.adjust)
  result$n <- as.integer(result$n)
  shown <- c("variable", "statistic", "expectation", "variance", "p.value", "p.adjusted", "n", "z", "group")
  structure(result[intersect(shown, names(result))], class = c("autocor_screen", "data.frame"))
}

#' Test all the columns, on the workers if there are any
#' @param columns (matrix or dgCMatrix) The variables.
#' @param job (list) The checked arguments.
#' @noRd
run_screen <- function(columns, job) {
  job$key <- if (job$nsim > 0) new_key() else numeric()
  job$ring <- job$nsim > 0 && uses_ring(nrow(columns))
  part_of <- function(range) list(take_columns(columns, range[1] + seq_len(diff(range))), job)
  found <- do.call(rbind, on_workers("screen_part", ncol(columns), part_of))
  data.frame(variable = colnames(columns) %||% paste0("V", seq_len(ncol(columns))), found)
}

#' Test all the columns within each group of sites
#' @noRd
screen_groups <- function(columns, job) {
  groups <- droplevels(job$weights$groups)
  check_size(8 * nlevels(groups) * as.double(ncol(columns)), "The screen", "Use fewer variables or groups")
  within_group <- function(level) {
    keep <- as.integer(groups) == level
    own <- list(weights = weights_among(job$weights, keep), design = job$design[keep, , drop = FALSE])
    run_screen(columns[keep, , drop = FALSE], replace(job, names(own), own))
  }
  found <- do.call(rbind, lapply(seq_len(nlevels(groups)), within_group))
  found$group <- factor(rep(levels(groups), each = ncol(columns)), levels(groups))
  found
}

#' The p-values of a screen by formula
#' @param result (data frame) With the normal `p.value`, the `skewed_p` and the `skewness`.
#' @param automatic (flag) Whether a few tests keep the p-values that they would get one by one.
#' @noRd
screen_p_values <- function(result, automatic, p.adjust) {
  skewed <- ifelse(is.na(result$p.value), NA_real_, result$skewed_p)
  if (!automatic || nrow(result) > 10) return(skewed)
  chosen <- ifelse((abs(result$skewness) > 2) %in% TRUE, skewed, result$p.value)
  doubtful <- which(stats::p.adjust(chosen, p.adjust) <= 0.05 & stats::p.adjust(skewed, p.adjust) > 0.05)
  if (length(doubtful) > 0) {
    warn(
      "skewed", "Allowing for skewness would leave ", enumerate(unique(result$variable[doubtful])),
      " not significant at 0.05. Set `tail = \"skewed\"` for the more accurate p-values."
    )
  }
  chosen
}
