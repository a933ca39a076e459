# The one way in for weights. Inside, they are a flat graph with `values` and a `style`.

styles <- c("W", "B", "C", "U", "S", "minmax")

#' Take in weights
#' @param listw (listw, compact_weights or grid_weights) The weights.
#' @param name (string) The argument.
#' @return The flat weights, with `n`, `ids`, `islands` and, if they were built within groups, the factor `groups`.
#' @noRd
as_weights <- function(listw, name = "listw") {
  check_weights_class(listw, name)
  if (!inherits(listw, "listw")) {
    return(if (inherits(listw, "grid_weights")) expand_grid_weights(listw) else open_compact_weights(listw))
  }
  parts <- unclass(listw)
  nb <- parts[["neighbours"]]
  n <- if (is.list(nb)) length(nb) else 0L
  if (n == 0) abort("weights", "`", name, "` has lost its `$neighbours`. Build it again with nb2listw().")
  ids <- region_ids(listw, n) %||% region_ids(nb, n) %||% default_ids(n)
  flat <- core(wrap__flatten_listw, nb, parts[["weights"]], ids = ids)
  flat$groups <- region_groups(listw, n) %||% region_groups(nb, n)
  c(flat, list(style = style_name(parts[["style"]]), n = n, ids = ids))
}

#' A style, or NA where there is none
#' @param style (any) What the weights say.
#' @noRd
style_name <- function(style) {
  if (is_string(style)) style else NA_character_
}

#' Insist on weights of some kind
#' @noRd
check_weights_class <- function(listw, name = "listw") {
  if (!missing(listw) && is_weights(listw)) return(invisible())
  if (!missing(listw) && inherits(listw, c("nb", "sgbp"))) {
    abort("argument", "`", name, "` is a neighbour list, not weights. Turn it into weights with nb2listw().")
  }
  refuse(name, "weights, as from nb2listw(), compact_weights() or grid_weights()", listw)
}

#' Whether an object is weights of some kind
#' @param object (any) What to look at.
#' @noRd
is_weights <- function(object) {
  inherits(object, c("listw", "compact_weights", "grid_weights")) && is.list(object)
}

#' Check flat weights, and add what R code needs to know of them
#' @param flat (list) `offsets`, `targets` and `values`.
#' @param ids (vector or NULL) The region ids.
#' @param style (string) The style.
#' @noRd
described_weights <- function(flat, ids, style) {
  flat$style <- style_name(style)
  described_graph(flat, ids, wrap__check_weights)
}

#' A flat graph with a value on each link
#' @param graph (list) A flat graph.
#' @param values (double or NULL) The values; NULL means ones.
#' @noRd
with_values <- function(graph, values = NULL) {
  list(offsets = graph$offsets, targets = graph$targets, values = values %||% rep.int(1, length(graph$targets)))
}

#' Raw weights put into a style
#' @noRd
styled_weights <- function(graph, values, style, ids) {
  flat <- with_values(graph, values)
  if (style %in% styles) flat$values <- core(wrap__style_weights, flat, style, ids = ids)$values
  described_weights(flat, ids, style)
}

#' The weights among some sites, standardised again
#'
#' No style minds a factor on all raw weights, and W and S mind none on a row. So the standardised values serve
#' as raw ones, and this works for weights of any origin.
#' @param weights (list) Flat weights.
#' @param keep (logical) The sites to keep.
#' @noRd
subset_weights <- function(weights, keep) {
  part <- core(wrap__subset_graph, weights, keep)
  kept <- styled_weights(part$graph, weights$values[part$origins], weights$style, weights$ids[keep])
  kept$groups <- subset_groups(weights[["groups"]], keep)
  kept
}

#' The zero policy in force
#' @param zero.policy (flag or NULL) The argument; NULL means the option.
#' @noRd
allows_islands <- function(zero.policy) {
  check_flag(zero.policy %||% settings$zero_policy, "zero.policy")
}

#' Refuse islands unless they are allowed
#' @param graph (list) A described graph or weights.
#' @param rows (integer or NULL) The rows that the sites had before missing values were dropped.
#' @param ids (vector) The ids of those original rows.
#' @noRd
check_islands <- function(graph, zero.policy, rows = NULL, ids = graph$ids) {
  if (allows_islands(zero.policy) || length(graph$islands) == 0) return(invisible())
  refuse_islands(name_rows(if (is.null(rows)) graph$islands else rows[graph$islands], ids), !is.null(rows))
}

#' The error for islands
#' @param where (string) The rows.
#' @param after_dropping (flag) Whether dropping missing values made them.
#' @noRd
refuse_islands <- function(where, after_dropping) {
  abort(
    "islands", if (after_dropping) "After dropping missing values, there" else "There", " are no neighbours for ",
    where, ". Set `zero.policy = TRUE` to allow that, or use wider neighbours."
  )
}

#' Spatial lags of a vector, or of the columns of a matrix
#' @param weights (list) Flat weights.
#' @param values (double) A vector or matrix with a row for each site.
#' @noRd
lag_values <- function(weights, values) {
  lagged <- core_run(wrap__lag_columns, weights, values)
  dim(lagged) <- dim(values)
  lagged
}
