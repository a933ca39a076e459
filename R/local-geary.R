#' Local Geary's C, for one variable or several
#'
#' This local indicator of spatial association (LISA) is the weighted sum of squared differences between a region's
#' standardised value and those of its neighbours. With several variables it is the mean over them. It is *small* where
#' a region is like its neighbours. `localC_perm()` tests it by conditional permutation, in which all of a region's
#' values move together.
#'
#' These functions give spdep's tables. To find where the clusters are, use [local_clusters()] with
#' `statistic = "geary"`, which controls the false discovery rate.
#'
#' @param x (numeric vector, list, matrix, data frame, raster or formula) One or more variables.
#' @param formula (formula) A one-sided formula that names the variables.
#' @param data (data frame or sf) Where to find them.
#' @param ... (any) Passed to methods.
#' @inheritParams localmoran
#' @inheritSection localmoran Which p-value
#' @return `localC()` gives a numeric vector, and `localC_perm()` gives the same with class `localC`. Its attribute
#'   `pseudo-p` is a table of the moments of the draws and the p-values. Its attribute `cluster` classes every region,
#'   whether or not it is significant. The class is `"Negative"` where C is above the mean of its draws. The others are
#'   `"High-High"`, `"Low-Low"` or `"Other Positive"` for one variable, and `"Positive"` for several.
#' @references Anselin (2019), Geographical Analysis 51, 133-150.
#' @seealso [local_clusters()], [hotspot()] and [local_map()] for what to do next; [geary.test()] for the whole map;
#'   [localmoran()].
#' @concept LISA
#' @concept multivariate local Geary
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc))
#' head(localC(nc$nonwhite74 / nc$births74, listw))
#' head(as.data.frame(localC_perm(~ I(nonwhite74 / births74) + log(births74), nc, listw)))
#' @export
localC <- function(x, ..., zero.policy = NULL) {
  if (missing(x) && ...length() == 0) refuse("x", "one or more numeric variables")
  UseMethod("localC")
}

#' @rdname localC
#' @export
localC.default <- function(x, listw, ..., zero.policy = attr(listw, "zero.policy"), na.action = na.fail) {
  sites <- local_geary_terms(x, listw, zero.policy, na.action)
  local_vector(sites$statistic, list(), sites)
}

#' @rdname localC
#' @export
localC.formula <- function(formula, data, listw, ..., zero.policy = attr(listw, "zero.policy")) {
  check_weights_class(listw)
  localC.default(formula_variables(formula, data), listw, ..., zero.policy = zero.policy)
}

#' @rdname localC
#' @export
localC_perm <- function(x, ..., zero.policy = NULL, iseed = NULL, no_repeat_in_row = FALSE) {
  if (missing(x) && ...length() == 0) refuse("x", "one or more numeric variables")
  UseMethod("localC_perm")
}

#' @rdname localC
#' @export
localC_perm.default <- function(x, listw, nsim = 499, alternative = "two.sided", ...,
                                zero.policy = attr(listw, "zero.policy"), iseed = NULL, no_repeat_in_row = FALSE,
                                shared_draws = FALSE, na.action = na.fail) {
  alternative <- check_alternative(alternative)
  plan <- local_plan(nsim, iseed, no_repeat_in_row, shared_draws)
  sites <- local_geary_terms(x, listw, zero.policy, na.action)
  draws <- permute_windows(sites$weights, "squared", sites$z, sites$linked & !is.na(sites$statistic), plan)
  draws$mean <- draws$mean / ncol(sites$z)
  draws$variance <- draws$variance / ncol(sites$z)^2
  table <- permutation_table(sites$statistic, draws, plan$nsim, alternative, c("Ci", "E.Ci", "Var.Ci", "Z.Ci"))
  attached <- list(`pseudo-p` = table[, -1], cluster = geary_clusters(sites, sites$statistic > draws$mean))
  local_vector(sites$statistic, attached, sites, call = match.call(), class = c("localC", "numeric"))
}

#' @rdname localC
#' @export
localC_perm.formula <- function(formula, data, listw, nsim = 499, alternative = "two.sided", ...,
                                zero.policy = attr(listw, "zero.policy"), iseed = NULL, no_repeat_in_row = FALSE) {
  check_weights_class(listw)
  result <- localC_perm.default(
    formula_variables(formula, data), listw, nsim, alternative, ...,
    zero.policy = zero.policy, iseed = iseed, no_repeat_in_row = no_repeat_in_row
  )
  structure(result, call = match.call())
}

#' The variables of a one-sided formula
#' @noRd
formula_variables <- function(formula, data) {
  if (missing(formula) || length(formula) != 2) abort("argument", "`formula` must be one-sided, as in `~ a + b`.")
  model_frame(formula, data)
}

#' The sites, with the matrix of scores `z` and the `statistic`
#' @noRd
local_geary_terms <- function(x, listw, zero.policy, na.action) {
  sites <- window_sites(x, listw, zero.policy, na.action, read = as_variables)
  count <- ncol(sites$x)
  labels <- if (count == 1) "x" else paste0("x[, ", seq_len(count), "]")
  z <- vapply(seq_len(count), function(j) sample_scores(sites$x[, j], labels[j]), numeric(nrow(sites$x)))
  c(sites, list(z = z, statistic = window_squared_differences(sites$weights, z) / count))
}

#' The classes of Anselin (2019)
#' @param sites (list) From `local_geary_terms()`.
#' @param negative (logical) Whether each statistic is above its mean.
#' @noRd
geary_clusters <- function(sites, negative) {
  if (ncol(sites$z) > 1) {
    codes <- replace(1L + negative, is.na(negative), 3L)
    return(structure(codes, levels = c("Positive", "Negative", "Undefined"), class = "factor"))
  }
  high <- sites$z[, 1] > 0
  codes <- 2L - high
  codes[high != (window_lag(sites$weights, sites$z)[, 1] > 0)] <- 3L
  structure(
    codes + negative * (4L - codes),
    levels = c("High-High", "Low-Low", "Other Positive", "Negative"),
    class = "factor"
  )
}
