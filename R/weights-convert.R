#' Weights as matrices and tables
#'
#' `nb2mat()` and `listw2mat()` give a dense matrix, `as_sparse()` a sparse one, and `listw2sn()` a table with a row
#' for each link. `mat2listw()` and `sn2listw()` go back. `listw2U()` gives the symmetric part, `(W + t(W)) / 2`.
#'
#' Once the Matrix package is loaded, `as(listw, "CsparseMatrix")` is the same as `as_sparse(listw)`, and
#' `as(listw, "RsparseMatrix")` gives the matrix stored by rows. Neither needs spatialreg.
#'
#' @inheritParams nb2listw
#' @param listw (listw, compact_weights or grid_weights) Weights.
#' @param x (matrix or Matrix) A square matrix of weights, none negative. Its positive entries are the links.
#'   A unit is dropped. If the columns have the names of the rows in another order, they are matched by name, with a
#'   warning.
#' @param row.names (vector or NULL) The region ids; by default the row names of `x`.
#' @param style (string or NULL) A style of [nb2listw()]. For `mat2listw()` and `sn2listw()`, `NULL` or `"M"` leaves
#'   the weights as they are, with a warning.
#' @param sn (spatial.neighbour) A table from `listw2sn()`, with its rows in any order.
#' @param from_mat2listw (flag) Warn of islands rather than refuse them.
#' @return A matrix, a `dgCMatrix`, a data frame of class `spatial.neighbour` with columns `from`, `to` and
#'   `weights`, or a `listw`. A dense matrix with more entries than `options(spautocor.max_links)` is refused.
#' @seealso [nb2lines()] for a map layer, [nb2WB()] for BUGS and INLA, and [write.nb.gal()] for files.
#' @examples
#' listw <- nb2listw(cell2nb(2, 3))
#' listw2mat(listw)
#' head(listw2sn(listw))
#' mat2listw(nb2mat(cell2nb(2, 3), style = "B"), style = "W")
#' Szero(listw2U(sn2listw(listw2sn(listw), style = "B")))
#' if (requireNamespace("Matrix")) as_sparse(listw)
#' @export
listw2mat <- function(listw) {
  weights <- as_weights(listw)
  check_size(weights$n^2, "The dense matrix", "Use as_sparse()")
  dense <- matrix(0, weights$n, weights$n, dimnames = rep(list(as_text(weights$ids)), 2))
  dense[cbind(link_sources(weights), weights$targets + 1L)] <- weights$values
  dense
}

#' @rdname listw2mat
#' @export
nb2mat <- function(neighbours, glist = NULL, style = "W", zero.policy = NULL) {
  structure(listw2mat(nb2listw(neighbours, glist, style, zero.policy)), call = match.call())
}

#' @rdname listw2mat
#' @export
as_sparse <- function(listw) {
  weights <- as_weights(listw)
  need_package("Matrix", "for sparse matrices")
  columns <- core(wrap__transpose_weights, weights)
  methods::new(
    methods::getClass("dgCMatrix", where = asNamespace("Matrix")),
    p = columns$offsets, i = columns$targets, x = columns$values, Dim = rep(weights$n, 2),
    Dimnames = rep(list(as_text(weights$ids)), 2)
  )
}

#' @rdname listw2mat
#' @export
mat2listw <- function(x, row.names = NULL, style = NULL, zero.policy = NULL) {
  links <- matrix_links(x)
  ids <- check_ids(row.names %||% rownames(x), nrow(x))
  links$to <- rows_of_columns(x, ids)[links$to]
  listw_from_links(links, ids, style, zero.policy, lenient = is.null(style) || identical(style, "M"), match.call())
}

#' The row that each column of a square matrix stands for
#' @param ids (vector) The region ids that the result will have.
#' @noRd
rows_of_columns <- function(x, ids) {
  in_order <- seq_len(nrow(x))
  is_shuffle <- function(at) length(at) == nrow(x) && !anyNA(at) && anyDuplicated(at) == 0 && is.unsorted(at)
  labels <- rownames(x) %||% colnames(x)
  if (is_shuffle(match(labels, as_text(ids)))) {
    warn("order", "`row.names` has the names of `x` in another order. The rows of `x` are renamed, and not sorted.")
  }
  rows <- match(colnames(x), rownames(x))
  # read.csv() changes column names such as "37001" to "X37001".
  if (anyNA(rows)) rows <- match(colnames(x), make.names(rownames(x)))
  if (!is_shuffle(rows)) return(in_order)
  first <- which(rows != in_order)[1]
  warn(
    "order", "The columns of `x` are in another order than its rows: column ", first, " is \"", colnames(x)[first],
    "\", but row ", first, " is \"", rownames(x)[first], "\". They are matched by name."
  )
  rows
}

#' The `from`, `to` and `weights` of the positive entries of a square matrix
#' @noRd
matrix_links <- function(x) {
  if (missing(x) || !is_square(x)) refuse("x", "a square numeric matrix, dense or sparse", x)
  if (is.matrix(x)) {
    entries <- if (is.object(x)) as_doubles(x) else x
    at <- which(is.na(entries) | entries != 0) - 1
    links <- list(from = at %% nrow(x) + 1, to = at %/% nrow(x) + 1, weights = as.double(entries[at + 1]))
  } else {
    x <- general_sparse(x)
    links <- list(from = x@i + 1L, to = rep.int(seq_len(ncol(x)), diff(x@p)), weights = x@x)
  }
  bad <- which(!is.finite(links$weights) | links$weights < 0)[1]
  if (!is.na(bad)) {
    abort(
      "weights", "`x` has ", links$weights[bad], " in ", name_rows(links$from[bad], rownames(x)), ", column ",
      as_text(links$to[bad]), ". Weights must be finite and not negative; use 0 for no link."
    )
  }
  lapply(links, `[`, links$weights > 0)
}

#' Whether an object is a square matrix of numbers
#' @param x (any) What to look at.
#' @noRd
is_square <- function(x) {
  (inherits(x, "Matrix") || is.matrix(x) && is_number_like(x)) && nrow(x) == ncol(x) && nrow(x) > 0
}

#' Any Matrix as a `dgCMatrix`, with the entries that symmetry or a unit diagonal leaves implicit
#' @param x (Matrix) The matrix.
#' @noRd
general_sparse <- function(x) {
  need_package("Matrix", "for sparse matrices")
  if (inherits(x, "dgCMatrix")) return(x)
  methods::as(methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix"), "dMatrix")
}

#' A `listw` from a table of links
#' @param links (list) `from`, `to` and `weights`.
#' @param ids (vector) The region ids.
#' @param lenient (flag) Whether islands draw only a warning.
#' @param call (call) The user's call.
#' @noRd
listw_from_links <- function(links, ids, style, zero.policy, lenient, call) {
  style <- check_choice(style %||% "M", c("M", styles), "style")
  if (style == "M") {
    warn("style", "The style is \"M\" (missing). Set `style`, to \"B\" to keep the weights as they are.")
  }
  built <- graph_from_links(length(ids), links[[1]], links[[2]], ids)
  graph <- described_graph(built$graph, ids)
  zero.policy <- allows_islands(zero.policy)
  if (lenient && !zero.policy) {
    warn_of_islands(graph, ids, "Set `zero.policy = TRUE`.")
  } else {
    check_islands(graph, zero.policy)
  }
  nb <- new_nb(graph, list(class = "nb", region.id = ids, call = NA))
  new_listw(nb, graph, as.double(links[[3]])[built$origins], style, zero.policy, call, if (style == "M") "unknown")
}

#' @rdname listw2mat
#' @export
listw2sn <- function(listw) {
  weights <- as_weights(listw)
  structure(
    list2DF(list(from = link_sources(weights), to = weights$targets + 1L, weights = weights$values)),
    class = c("data.frame", "spatial.neighbour"), n = weights$n, region.id = weights$ids,
    neighbours.attrs = names(attributes(listw[["neighbours"]])), weights.attrs = names(attributes(listw[["weights"]])),
    GeoDa = attr(listw, "GeoDa"), listw.call = attr(listw, "call")
  )
}

#' @rdname listw2mat
#' @export
sn2listw <- function(sn, style = NULL, zero.policy = NULL, from_mat2listw = FALSE) {
  ids <- check_link_table(sn)
  listw <- listw_from_links(link_columns(sn), ids, style, zero.policy, check_flag(from_mat2listw), match.call())
  structure(listw, GeoDa = attr(sn, "GeoDa"))
}

#' The `from`, `to` and `weights` of a `spatial.neighbour` table, as plain numbers
#' @noRd
link_columns <- function(sn) {
  columns <- lapply(unclass(sn)[1:3], function(column) if (is.object(column)) as_doubles(column) else column)
  stats::setNames(columns, c("from", "to", "weights"))
}

#' Check a `spatial.neighbour` table, and give its region ids
#' @noRd
check_link_table <- function(sn) {
  check_class(sn, "spatial.neighbour", "a table of links, as from listw2sn()")
  columns <- if (is.list(sn)) unclass(sn)[1:3]
  if (!all(vapply(columns, is.numeric, NA)) || length(unique(lengths(columns))) != 1) {
    refuse("sn", "a table with numeric columns from, to and weights", sn)
  }
  columns <- link_columns(sn)
  n <- check_count(attr(sn, "n", exact = TRUE), 1, max_links(), "attr(sn, \"n\")")
  is_row <- function(rows) is.finite(rows) & rows >= 1 & rows <= n & rows == round(rows)
  bad <- which(!is_row(columns[[1]]) | !is_row(columns[[2]]) | !is.finite(columns[[3]]))
  if (length(bad) > 0) {
    abort(
      "weights", "`sn` is wrong at ", name_rows(bad), ". A link needs two rows from 1 to ", as_text(n),
      " and a finite weight."
    )
  }
  check_ids(attr(sn, "region.id"), n, "attr(sn, \"region.id\")")
}

#' @rdname listw2mat
#' @export
listw2U <- function(listw) {
  weights <- as_weights(listw)
  symmetric <- core_run(wrap__symmetrise_weights, weights)
  style <- paste0(weights$style, "U")
  nb <- listw[["neighbours"]] %||% structure(list(), class = "nb", region.id = weights$ids, groups = weights$groups)
  rows <- `attr<-`(core(wrap__value_rows, symmetric, symmetric$values), style, TRUE)
  structure(
    list(style = style, neighbours = relinked_nb(nb, symmetric, `knn-k` = NULL), weights = rows),
    class = "listw", region.id = weights$ids, call = match.call(), U = TRUE, zero.policy = attr(listw, "zero.policy"),
    groups = weights$groups
  )
}
