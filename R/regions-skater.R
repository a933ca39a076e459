#' SKATER: regionalisation, or spatially constrained clustering
#'
#' Divides a map into contiguous groups of like regions, by cutting edges of a minimum spanning tree. Each step cuts the
#' edge that most lowers the spread within groups, as measured by [ssw()], among those that leave both parts of an
#' allowed size.
#'
#' The spread is a sum of distances from the group's mean, as in spdep, so the time grows with the square of the number
#' of regions. With `method = "mahalanobis"` it is a sum of squares, and the time grows only linearly. Add
#' `cov = diag(ncol(data))` for the plain sum of squares, which the original paper and GeoDa use.
#'
#' @param edges (matrix or skater) A tree from [mstree()], or an earlier result to cut further.
#' @param ncuts (count) The number of cuts, which is one less than the number of groups. By default, cutting goes on
#'   until no cut is allowed. There is a warning if fewer cuts are possible than were asked for.
#' @param crit (numeric) The least size of a group, or the least and the greatest. Every cut must leave both parts
#'   within these limits, the first cut included. An earlier result keeps its own `crit` and `vec.crit`.
#' @param vec.crit (numeric) The size of each region, such as its population. By default each counts as one.
#' @inheritParams prunecost
#' @return A list of class `skater`:
#'
#'   | Field | What it holds |
#'   |---|---|
#'   | `groups` | The group of each region |
#'   | `edges.groups` | Each group's regions (`node`), edges with their gains (`edge`), and `ssw` |
#'   | `not.prune`, `candidates` | The groups that were found to allow no cut, and the others |
#'   | `ssto`, `ssw` | The spread of the whole map, and the total spread at the start and after each cut |
#'   | `crit`, `vec.crit` | The limits and the sizes |
#' @references Assuncao, Neves, Camara and Freitas (2006), International Journal of Geographical Information Science 20,
#'   797-811.
#' @seealso [nbcosts()] and [mstree()] for the tree, and [plot.skater()] to draw the groups.
#' @concept regionalisation
#' @concept regionalization
#' @concept spatial clustering
#' @concept zoning
#' @examples
#' nc <- nc_sids()
#' nb <- poly2nb(nc)
#' traits <- scale(cbind(nc$nonwhite74 / nc$births74, log(nc$births74)))
#' tree <- mstree(nb2listw(nb, nbcosts(nb, traits), style = "B"), ini = 1)
#' zones <- skater(tree[, 1:2], traits, ncuts = 4, crit = 20000, vec.crit = nc$births74)
#' tapply(nc$births74, zones$groups, sum)
#' plot(zones, nc)
#' @export
skater <- function(edges, data, ncuts, crit, vec.crit,
                   method = c("euclidean", "maximum", "manhattan", "canberra", "binary", "minkowski", "mahalanobis"),
                   p = 2, cov, inverted = FALSE) {
  traits <- as_traits(data, method, p, if (!missing(cov)) cov, inverted)
  limits <- list(crit = if (!missing(crit)) crit, vec.crit = if (!missing(vec.crit)) vec.crit)
  wanted <- if (missing(ncuts)) Inf else floor(check_number(ncuts, 0, finite = FALSE))
  resumed <- !missing(edges) && inherits(edges, "skater")
  state <- if (resumed) resume_skater(edges, traits, limits) else start_skater(edges, traits, limits)
  before <- length(state$edges.groups)
  state <- cut_groups(state, traits, wanted)
  made <- length(state$edges.groups) - before
  if (is.finite(wanted) && made < wanted) {
    warn(
      "cuts", "Only ", made, " of ", counted(wanted, "cut"), " could be made, since every other cut leaves a group ",
      "whose size is outside ", paste(as_text(state$crit), collapse = " to "), ". Widen `crit`, or ask for fewer."
    )
  }
  members <- lapply(state$edges.groups, `[[`, "node")
  state$groups[unlist(members)] <- rep(seq_along(members), lengths(members))
  state$candidates <- setdiff(seq_along(members), state$not.prune)
  structure(state, class = "skater")
}

#' The fields of a result before any cut
#' @param traits (list) From `as_traits()`.
#' @param limits (list) The arguments `crit` and `vec.crit`, NULL where missing.
#' @noRd
start_skater <- function(edges, traits, limits) {
  edges <- as_tree_edges(edges, traits$n)
  n <- nrow(edges) + 1
  if (n != traits$n) {
    abort("length", "`data` has ", traits$n, " rows, so `edges` needs ", traits$n - 1L, ", but has ", nrow(edges), ".")
  }
  limits <- check_size_limits(limits, n)
  whole <- scored_group(list(node = seq_len(n), edge = edges), traits)
  start <- list(groups = rep(1, n), edges.groups = list(whole), not.prune = NULL, candidates = 1, ssto = whole$ssw)
  c(start, list(ssw = whole$ssw), limits)
}

#' The fields of an earlier result, checked
#' @param result (skater) That result, ours or spdep's.
#' @noRd
resume_skater <- function(result, traits, limits) {
  check_skater(result, "edges")
  check_site_values(traits$values, length(result$groups), "data")
  state <- unclass(result)
  kept <- check_size_limits(list(crit = state[["crit"]], vec.crit = state[["vec.crit"]]), traits$n)
  given <- !vapply(limits, is.null, NA)
  if (!isTRUE(all.equal(check_size_limits(limits, traits$n)[given], kept[given], check.attributes = FALSE))) {
    warn("ignored", "An earlier result keeps its own `crit` and `vec.crit`. To change them, start again from the tree.")
  }
  replace(state, names(kept), kept)
}

#' Insist on a whole result of `skater()`
#' @param result (any) The argument.
#' @param name (string) Its name.
#' @noRd
check_skater <- function(result, name) {
  wanted <- "the whole result of skater()"
  if (missing(result) || !is.list(result)) refuse(name, wanted, result)
  groups <- result[["edges.groups"]]
  whole <- is.list(groups) && length(groups) > 0 && all(vapply(groups, is_skater_group, NA)) &&
    is_finite_numeric(c(result[["groups"]], result[["ssw"]], result[["not.prune"]]))
  members <- if (whole) unlist(lapply(groups, `[[`, "node"))
  if (!whole || !identical(sort(as.double(members)), as.double(seq_along(result[["groups"]])))) {
    refuse(name, wanted, result)
  }
}

#' Whether something has the parts of one of `edges.groups`
#' @param group (any) What to look at.
#' @noRd
is_skater_group <- function(group) {
  parts <- if (is.list(group)) group[c("node", "edge", "ssw")]
  !is.null(parts) && all(vapply(parts, is_finite_numeric, NA)) && length(group$ssw) == 1 &&
    identical(dim(group$edge), c(length(group$node) - 1L, 3L)) && all(group$edge[, 1:2] %in% group$node)
}

#' The two ends of `crit`, and the sizes `vec.crit`
#' @param n (count) The sites.
#' @noRd
check_size_limits <- function(limits, n) {
  crit <- limits$crit %||% 1
  if (!is.numeric(crit) || !length(crit) %in% 1:2 || anyNA(crit) || is.unsorted(crit)) {
    refuse("crit", "the least size of a group, or the least and the greatest", crit)
  }
  sizes <- as_variable(limits$vec.crit %||% rep(1, n), "vec.crit")
  check_site_values(sizes, n, "vec.crit")
  check_finite(sizes, "vec.crit")
  if (anyNA(sizes)) refuse_missing("vec.crit", name_rows(which(is.na(sizes))), NULL)
  list(crit = c(as.double(crit), Inf)[1:2], vec.crit = sizes)
}

#' A group with its spread, and its edges in falling order of their gains
#' @param group (list) Its `node` and `edge`.
#' @noRd
scored_group <- function(group, traits) {
  edge <- matrix(0, 0, 3)
  if (nrow(group$edge) > 0) {
    gains <- pruning_gains(tree_branches(group$edge), traits)
    edge <- cbind(group$edge, gains, deparse.level = 0)[order(gains, decreasing = TRUE), , drop = FALSE]
  }
  list(node = group$node, edge = edge, ssw = group_scatter(group$node, traits))
}

#' A group's first `edge` that the limits allow and its `gain`, its `best` and `worst` gains of all, and its `ssw`
#' @param group (list) From `scored_group()`.
#' @param state (list) The fields of the result.
#' @noRd
best_cut <- function(group, state) {
  gains <- group$edge[, 3]
  if (length(gains) == 0) return(c(edge = NA, gain = -Inf, best = -Inf, worst = Inf, ssw = group$ssw))
  branches <- tree_branches(group$edge[, 1:2, drop = FALSE])
  running <- c(0, cumsum(unname(state$vec.crit[branches$order])))
  parted <- running[branches$end + 1] - running[branches$start + 1]
  rest <- running[length(running)] - parted
  # A size that equals a limit must not fail through the rounding of these differences.
  ends <- state$crit + c(-1, 1) * 1e-14 * max(abs(running))
  edge <- which(pmin(parted, rest) >= ends[1] & pmax(parted, rest) <= ends[2])[1]
  c(edge = edge, gain = max(gains[edge], -Inf, na.rm = TRUE), best = max(gains), worst = min(gains), ssw = group$ssw)
}

#' Make up to `wanted` cuts
#' @noRd
cut_groups <- function(state, traits, wanted) {
  groups <- state$edges.groups
  cuts <- as.list(as.data.frame(t(vapply(groups, best_cut, numeric(5), state))))
  open <- !seq_along(groups) %in% state$not.prune
  last <- min(length(groups) + wanted, traits$n)
  while (length(groups) < last && any(open)) {
    chosen <- which.max(cuts$gain)
    # spdep marks a group as spent when its search, in falling order of gain, has passed all of that group's edges.
    if (max(cuts$best[open]) > cuts$gain[chosen]) {
      spent <- which(open & cuts$worst > cuts$gain[chosen])
      state$not.prune <- c(state$not.prune, spent[order(cuts$worst[spent], decreasing = TRUE)])
      open[spent] <- FALSE
    }
    if (is.na(cuts$edge[chosen])) break
    places <- c(chosen, length(groups) + 1)
    parts <- lapply(cut_tree(groups[[chosen]]$edge[, 1:2, drop = FALSE], cuts$edge[chosen]), scored_group, traits)
    found <- vapply(parts, best_cut, numeric(5), state)
    for (field in names(cuts)) cuts[[field]][places] <- found[field, ]
    groups[places] <- parts
    open[places] <- TRUE
    state$ssw <- c(state$ssw, sum(cuts$ssw))
  }
  replace(state, "edges.groups", list(groups))
}
