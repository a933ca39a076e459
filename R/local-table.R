#' Local results as a data frame
#'
#' A row for every region, dropped ones included, so that `cbind(map, as.data.frame(result))` lines up. The statistic
#' and its moments keep their names where those are plain. The p-values become `p_normal`, `p_sim` and `p_folded`
#' (see "Which p-value" in [localmoran()]), and `cluster` is the class that a region has if it is significant.
#'
#' @param x (local result) From any local test.
#' @param row.names (character or NULL) Row names for the result.
#' @param optional (flag) `TRUE`, which [data.frame()] passes, gives the columns that spdep's objects give there.
#' @param ... (any) Ignored.
#' @return A data frame.
#' @examples
#' nc <- nc_sids()
#' head(as.data.frame(localmoran_perm(nc$sids74 / nc$births74, nb2listw(poly2nb(nc)))))
#' @export
as.data.frame.localmoran <- function(x, row.names = NULL, optional = FALSE, ...) {
  if (isTRUE(optional)) as.data.frame.matrix(unclass(x), row.names, optional) else local_frame(x, row.names)
}

#' @rdname as.data.frame.localmoran
#' @export
as.data.frame.localG <- function(x, row.names = NULL, optional = FALSE, ...) {
  if (isTRUE(optional)) as.data.frame.vector(c(unclass(x)), row.names, optional) else local_frame(x, row.names)
}

#' @rdname as.data.frame.localmoran
#' @export
as.data.frame.localC <- as.data.frame.localG

#' @rdname as.data.frame.localmoran
#' @export
as.data.frame.local_jc_uni <- function(x, row.names = NULL, optional = FALSE, ...) {
  if (isTRUE(optional) || is.null(attr(x, "chosen"))) NextMethod() else local_frame(x, row.names)
}

#' Any local result with plain columns
#' @noRd
local_frame <- function(x, row.names = NULL) {
  view <- local_view(x)
  names <- colnames(view$table)
  renames <- c(
    "^Pr\\(folded.*" = "p_folded", "^Pr.*Sim$" = "p_sim", "^Pr\\(z.*BBi.*" = "p_sim", "^Pr.*" = "p_normal",
    "\\*" = "", "^V\\(" = "Var(", "\\((.*)\\)" = ".\\1"
  )
  for (pattern in names(renames)) names <- sub(pattern, renames[[pattern]], names)
  columns <- structure(lapply(seq_along(names), function(j) as.vector(view$table[, j])), names = names)
  frame <- list2DF(c(columns, list(cluster = view$classes)))
  if (inherits(view$omitted, "omit")) frame <- pad_rows(frame, view$omitted, always = TRUE)
  ids <- row.names %||% if (nrow(frame) == nrow(view$table)) rownames(view$table)
  if (!is.null(ids)) row.names(frame) <- check_ids(ids, nrow(frame))
  frame
}

#' Any local result as its `table`, the `classes` of its regions, the `omitted` rows and a `title`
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
  c(view, list(omitted = if (inherits(omitted, c("omit", "exclude"))) omitted))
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
