# The one way in for the attributes that regions are built from.

dissimilarities <- c("euclidean", "maximum", "manhattan", "canberra", "binary", "minkowski", "mahalanobis")

#' Take in attributes, with the way to compare them
#' @param cov (any) The argument, or NULL where it is missing.
#' @param gaps (flag) Whether values may be missing.
#' @return The `n` rows of `values` and their `names`; the core's `measure`, or else the user's function as `method`;
#'   and whether costs are `labelled` by those names, as spdep's Mahalanobis costs are.
#' @noRd
as_traits <- function(data, method, p, cov, inverted, gaps = FALSE) {
  if (missing(data)) refuse("data", "a numeric matrix or data frame")
  if (is.function(method)) return(list(values = data, n = NROW(data), method = method, labelled = FALSE))
  method <- check_choice(method, dissimilarities)
  values <- as_variables(data, "data")
  if (nrow(values) == 0) refuse("data", "a table with a row for each region", data)
  check_trait_values(values, gaps && method != "mahalanobis")
  power <- if (method == "minkowski") check_number(p, 0, open = TRUE) else 2
  names <- rownames(values)
  if (method == "mahalanobis") values <- values %*% whitening_matrix(cov, check_flag(inverted), ncol(values))
  if (isTRUE(max(abs(values), 0, na.rm = TRUE)^max(power, 2) > 1e280)) {
    abort("variable", "The distances between the rows of `data` would overflow. Standardise it with scale().")
  }
  list(
    values = unname(values), n = nrow(values), names = names, labelled = method == "mahalanobis" && !is.null(names),
    measure = list(name = if (method == "mahalanobis") "squared" else method, power = power)
  )
}

#' Refuse infinite attributes, and refuse or warn of missing ones
#' @param values (matrix) The attributes.
#' @noRd
check_trait_values <- function(values, gaps) {
  check_finite(values, "data")
  if (!anyNA(values)) return(invisible())
  where <- name_rows(which(!stats::complete.cases(values)))
  if (!gaps) refuse_missing("data", where, NULL)
  warn("missing", "`data` is missing at ", where, ", so the costs there come from the other columns alone.")
}

#' The matrix that turns Mahalanobis distances into squared Euclidean ones
#' @param size (count) The number of attributes.
#' @noRd
whitening_matrix <- function(cov, inverted, size) {
  if (!is_finite_numeric(cov) || !all(c(NROW(cov), NCOL(cov), sqrt(length(cov))) == size)) {
    refuse("cov", paste0("a ", size, " by ", size, " matrix for the Mahalanobis distance, such as cov(data)"), cov)
  }
  cov <- matrix(as.double(cov), size)
  root <- if (isSymmetric(cov, tol = 1e-7)) tryCatch(chol(cov), error = function(error) NULL)
  if (is.null(root) || any(diag(root)^2 < 1e-14 * diag(cov))) {
    abort("singular", "`cov` must be symmetric and positive definite. Drop the attributes that repeat others.")
  }
  if (inverted) t(root) else backsolve(root, diag(size))
}

#' Rows of the attributes, by number, name or flag. Fractions are cut off, as in an index.
#' @param rows (any) The argument.
#' @param traits (list) From `as_traits()`.
#' @param name (string) The argument's name.
#' @noRd
check_trait_rows <- function(rows, traits, name) {
  wanted <- paste("row numbers of `data`, from 1 to", traits$n)
  if (missing(rows)) refuse(name, wanted)
  found <- if (is.character(rows)) {
    match(rows, traits$names)
  } else if (is.logical(rows) && length(rows) == traits$n) {
    seq_len(traits$n)[rows]
  } else if (is.numeric(rows)) {
    trunc(as.double(rows))
  }
  if (length(found) == 0 || !isTRUE(all(found >= 1 & found <= traits$n))) refuse(name, wanted, rows)
  as.integer(found)
}

#' The attributes of some sites, ready for sums: about their first row, where the measure is blind to a shift
#' @param traits (list) From `as_traits()`.
#' @param rows (integer) The sites.
#' @noRd
trait_rows <- function(traits, rows) {
  values <- traits$values[rows, , drop = FALSE]
  if (traits$measure$name %in% c("canberra", "binary")) values else values - rep(values[1, ], each = length(rows))
}
