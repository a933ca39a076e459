#' Local results as a data frame
#'
#' Gives a row for every region, including those dropped for missing values, so that
#' `cbind(map, as.data.frame(result))` lines up. The p-values are named `p_normal`, `p_sim` and `p_folded`; see "Which
#' p-value" in [localmoran()]. For local Moran's I and join counts, they are repeated at the end under spdep's names,
#' such as `Pr(folded) Sim`. `tidy()` from the broom package gives the table without those repeats.
#'
#' @section The cluster column is not a finding:
#' Every region has a `cluster`, whether or not it is significant. For local Moran's I it is the region's quadrant of
#' the Moran scatterplot, and for local G it says only whether the region's own value is above the mean. A map of this
#' column shows "clusters" in pure noise. To map significant clusters, use [local_clusters()].
#'
#' @param x (local result) From any local test.
#' @param row.names (character or NULL) Row names for the result.
#' @param optional (flag) [data.frame()] passes `TRUE`, and then gets only the columns that it gets from spdep.
#' @param ... (any) Ignored.
#' @return A data frame.
#' @seealso [local_clusters()], [hotspot()].
#' @examples
#' nc <- nc_sids()
#' head(as.data.frame(localmoran_perm(nc$nonwhite74 / nc$births74, nb2listw(poly2nb(nc)))))
#' @export
as.data.frame.localmoran <- function(x, row.names = NULL, optional = FALSE, ...) {
  if (isTRUE(optional)) as.data.frame.matrix(unclass(x), row.names, optional) else local_frame(x, row.names, TRUE)
}

#' @rdname as.data.frame.localmoran
#' @export
as.data.frame.localG <- function(x, row.names = NULL, optional = FALSE, ...) {
  if (isTRUE(optional)) as.data.frame.vector(x, row.names, optional) else local_frame(x, row.names)
}

#' @rdname as.data.frame.localmoran
#' @export
as.data.frame.localC <- as.data.frame.localG

#' @rdname as.data.frame.localmoran
#' @export
as.data.frame.local_jc_uni <- function(x, row.names = NULL, optional = FALSE, ...) {
  if (isTRUE(optional) || is.null(attr(x, "chosen"))) NextMethod() else local_frame(x, row.names, TRUE)
}

#' Any local result with plain columns
#' @param repeats (flag) Whether the renamed columns follow again under spdep's names.
#' @noRd
local_frame <- function(x, row.names = NULL, repeats = FALSE) {
  view <- local_view(x)
  names <- colnames(view$table)
  renames <- c(
    "^Pr\\(folded.*" = "p_folded", "^Pr.*Sim$" = "p_sim", "^Pr\\(z.*BBi.*" = "p_sim", "^Pr.*" = "p_normal",
    "\\*" = "", "^V\\(" = "Var(", "\\((.*)\\)" = ".\\1"
  )
  for (pattern in names(renames)) names <- sub(pattern, renames[[pattern]], names)
  columns <- structure(lapply(seq_along(names), function(j) as.vector(view$table[, j])), names = names)
  renamed <- if (repeats) structure(columns, names = colnames(view$table))[names != colnames(view$table)]
  frame <- list2DF(c(columns, list(cluster = view$classes), renamed))
  if (inherits(view$omitted, "omit")) frame <- pad_rows(frame, view$omitted, always = TRUE)
  ids <- row.names %||% if (nrow(frame) == nrow(view$table)) rownames(view$table)
  if (!is.null(ids)) row.names(frame) <- check_ids(ids, nrow(frame))
  frame
}

#' Any local result as its `table`, the `classes` of its regions, the `omitted` rows and a `title`
#'
#' `side` is -1 where the statistic falls as the neighbours' values rise, `shape` is from `lag_shape()`, and `nsim` is
#' NA unless the result records it.
#' @param result (any) The result, ours or spdep's.
#' @noRd
local_view <- function(result, quadrant.type = "mean") {
  if (missing(result)) refuse_local_result("result")
  view <- if (inherits(result, "localmoran")) {
    quadrant <- check_choice(quadrant.type, c("mean", "median", "pysal"))
    list(table = unclass(result), classes = as.list(attr(result, "quadr"))[[quadrant]], title = "Local Moran's I")
  } else if (inherits(result, "localG")) {
    list(table = attr(result, "internals"), classes = attr(result, "cluster"), title = "Local G")
  } else if (inherits(result, "localC") && is.numeric(result) && NROW(attr(result, "pseudo-p")) == length(result)) {
    table <- cbind(Ci = as.vector(result), attr(result, "pseudo-p"))
    list(table = table, classes = attr(result, "cluster"), title = "Local Geary's C")
  } else if (inherits(result, "local_jc_uni") && is.data.frame(result)) {
    table <- as.matrix(`class<-`(result, "data.frame"))
    list(table = table, classes = factor(result[["BB"]] > 0, TRUE, "Cluster"), title = "Local join counts")
  }
  if (!is_whole_view(view)) refuse_local_result("result", result)
  omitted <- attr(result, "na.action")
  c(view, list(
    omitted = if (inherits(omitted, c("omit", "exclude"))) omitted, shape = attr(result, "lag_shape"),
    nsim = one_number(attr(result, "nsim")), side = own_side(result, nrow(view$table))
  ))
}

#' For local Moran's I, -1 where a region's own value is below the mean; otherwise 1
#' @param n (count) The rows of the result.
#' @noRd
own_side <- function(result, n) {
  quadrants <- as.list(attr(result, "quadr"))[["pysal"]]
  if (is.factor(quadrants) && length(quadrants) == n) 1 - 2 * (as.integer(quadrants) %% 2L) else 1
}

#' Whether a view has p-values and a class for each row
#' @param view (list or NULL) What `local_view()` found.
#' @noRd
is_whole_view <- function(view) {
  is.matrix(view$table) && is.numeric(view$table) && any(startsWith(as.character(colnames(view$table)), "Pr(")) &&
    is.factor(view$classes) && length(view$classes) == nrow(view$table)
}

#' The error for something that is not a local result
#' @noRd
refuse_local_result <- function(name, value) {
  refuse(name, "the whole result of localmoran(), localG(), localC_perm(), local_joincount_uni() or their kin", value)
}
