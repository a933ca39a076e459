# Neighbours within groups: samples, slides or years that share coordinates.

#' Take in the group of each site
#' @param groups (any) The argument.
#' @param n (count) The number of sites.
#' @return NULL, or a factor with no NA and no unused level.
#' @noRd
check_groups <- function(groups, n) {
  if (is.null(groups)) return(NULL)
  columns <- if (is.data.frame(groups)) unclass(plain_table(groups)) else list(groups)
  fits <- function(column) is.atomic(column) && !is.raw(column) && length(column) == n
  if (length(columns) == 0 || !all(vapply(columns, fits, NA))) {
    refuse("groups", paste("a vector or data frame with the group of each of", n, "rows"), groups)
  }
  as_factor <- function(column) factor(if (inherits(column, "integer64")) as.character(column) else unname(column))
  factors <- lapply(columns, as_factor)
  gaps <- which(Reduce(`|`, c(lapply(columns, is.na), lapply(factors, is.na))))
  if (length(gaps) > 0) {
    abort("missing", "`groups` is missing at ", name_rows(gaps), ". Give those rows a group, or drop them.")
  }
  Reduce(crossed_groups, factors)
}

#' The combinations of two factors that occur
#' @param first,second (factor) The factors.
#' @noRd
crossed_groups <- function(first, second) {
  # interaction() would list every combination first, and would merge "a.b" and "c" with "a" and "b.c".
  pairs <- as.double(first) * nlevels(second) + as.integer(second)
  found <- sort(unique(pairs))
  example <- match(found, pairs)
  labels <- make.unique(paste(first[example], second[example], sep = "."))
  structure(match(pairs, found), levels = labels, class = "factor")
}

#' The groups that neighbours or weights carry, or NULL
#' @param object (any) Neighbours or weights.
#' @param n (count) The number of regions.
#' @noRd
region_groups <- function(object, n) {
  groups <- attr(object, "groups", exact = TRUE)
  if (is.null(groups) || (is.factor(groups) && length(groups) == n && !anyNA(groups))) return(groups)
  warn("groups", "The \"groups\" attribute does not fit the ", n, " regions, so it is ignored. Build them again.")
  NULL
}

#' The groups of some regions
#' @param groups (factor or NULL) The groups of all.
#' @param keep (logical or integer) The regions.
#' @noRd
subset_groups <- function(groups, keep) {
  if (!is.null(groups)) droplevels(groups[keep])
}

#' For each link, whether it stays within its group
#' @param graph (list) A flat graph.
#' @param groups (factor) The groups.
#' @noRd
stays_in_group <- function(graph, groups) {
  codes <- as.integer(groups)
  rep.int(codes, degrees(graph)) == codes[graph$targets + 1L]
}

#' The groups, unless a link joins two of them
#' @param groups (any) What an attribute says.
#' @noRd
groups_kept_apart <- function(graph, groups) {
  fits <- is.factor(groups) && length(groups) == length(graph$offsets) - 1
  if (fits && isTRUE(all(stays_in_group(graph, groups)))) groups
}

#' Run a builder on each group, and name the group in its errors
#' @param members (list) The rows of each group, by name.
#' @param build (function) Takes the rows of one group.
#' @noRd
for_each_group <- function(members, build) {
  current <- NULL
  name_group <- function(error) {
    abort(
      sub("^spautocor_error_", "", class(error)[1]),
      "In group \"", names(members)[current], "\", taken by itself: ", conditionMessage(error)
    )
  }
  build_one <- function(group) {
    current <<- group
    build(members[[group]])
  }
  withCallingHandlers(lapply(seq_along(members), build_one), spautocor_error = name_group)
}

#' One flat graph from those of the groups
#' @param groups (factor) The groups.
#' @param build (function) Takes the rows of one group, and gives their flat graph.
#' @noRd
graph_within_groups <- function(groups, build) {
  total <- 0
  parts <- for_each_group(split(seq_along(groups), groups), function(rows) {
    graph <- build(rows)
    total <<- total + length(graph$targets)
    check_size(total, "The neighbours of the groups so far", "Ask for fewer neighbours")
    list(from = rep.int(rows, degrees(graph)), to = rows[graph$targets + 1L])
  })
  graph_from_links(length(groups), unlist(lapply(parts, `[[`, "from")), unlist(lapply(parts, `[[`, "to")))$graph
}

#' The flat graph of points, within their groups if they have any
#' @param points (list) From `as_points()`.
#' @param groups (factor or NULL) The groups.
#' @param build (function) Takes points, and gives their flat graph.
#' @noRd
graph_of_points <- function(points, groups, build) {
  if (is.null(groups)) build(points) else graph_within_groups(groups, function(rows) build(subset_points(points, rows)))
}
