#' Costs of links, for regionalisation
#'
#' The cost of a link is how unlike its two regions are in their attributes. `nbcosts()` gives the cost of every link,
#' as the first step towards [mstree()] and [skater()]. `nbcost()` gives those from one region to some others.
#'
#' The attributes enter in their own units, so standardise them first with [scale()].
#'
#' @param nb (nb) The neighbours. They must join all regions into one graph.
#' @param data (matrix or data frame) Numeric attributes, with a row for each region. Missing values are passed over as
#'   in [stats::dist()], with a warning.
#' @param id (count) The row of one region.
#' @param id.neigh (integer) The rows of the others.
#' @param method (string or function) A method of [stats::dist()], or `"mahalanobis"` for the squared Mahalanobis
#'   distance. A function is called as `method(data, id, id.neigh)`, and returns a cost for each neighbour.
#' @param p (number) The power of the Minkowski distance.
#' @param cov (matrix) The covariance matrix of the Mahalanobis distance.
#' @param inverted (flag) `cov` is the inverse of the covariance matrix.
#' @return `nbcosts()`: a list of class `nbdist` with the costs of each region's links, to give to [nb2listw()] as
#'   `glist`. `nbcost()`: a numeric vector.
#' @seealso [mstree()] and [skater()] for the next steps, and [nbdists()] for distances on the map.
#' @concept regionalisation
#' @concept regionalization
#' @examples
#' nc <- nc_sids()
#' traits <- scale(cbind(nc$nonwhite74 / nc$births74, log(nc$births74)))
#' nb <- poly2nb(nc)
#' nbcosts(nb, traits)[1:2]
#' nbcost(traits, 1, nb[[1]], method = "manhattan")
#' @export
nbcosts <- function(nb, data,
                    method = c("euclidean", "maximum", "manhattan", "canberra", "binary", "minkowski", "mahalanobis"),
                    p = 2, cov, inverted = FALSE) {
  graph <- as_graph(nb)
  check_one_piece(graph)
  traits <- as_traits(data, method, p, if (!missing(cov)) cov, inverted, gaps = TRUE)
  check_site_values(traits$values, graph$n, "data")
  check_order(traits$names, graph$ids, FALSE, "data")
  costs <- if (is.function(method)) {
    lapply(seq_len(graph$n), function(site) own_costs(method, data, site, nb[[site]]))
  } else {
    core(wrap__value_rows, graph, link_costs(graph, traits))
  }
  if (traits$labelled) costs <- Map(function(cost, rows) `names<-`(cost, traits$names[rows]), costs, nb)
  structure(costs, call = match.call(), class = "nbdist")
}

#' @rdname nbcosts
#' @export
nbcost <- function(data, id, id.neigh,
                   method = c("euclidean", "maximum", "manhattan", "canberra", "binary", "minkowski", "mahalanobis"),
                   p = 2, cov, inverted = FALSE) {
  traits <- as_traits(data, method, p, if (!missing(cov)) cov, inverted, gaps = TRUE)
  rows <- c(check_count(id, 1, traits$n), check_trait_rows(id.neigh, traits, "id.neigh"))
  if (is.function(method)) return(own_costs(method, data, id, id.neigh))
  others <- length(rows) - 1L
  traits$values <- traits$values[rows, , drop = FALSE]
  costs <- link_costs(list(offsets = c(0L, rep(others, others + 1)), targets = seq_len(others)), traits)
  structure(costs, names = if (traits$labelled) traits$names[rows[-1]])
}

#' The cost of each link
#' @param graph (list) A flat graph.
#' @param traits (list) From `as_traits()`.
#' @noRd
link_costs <- function(graph, traits) {
  costs <- core_run(wrap__link_costs, graph, traits$values, traits$measure)
  replace(costs, is.nan(costs), NA)
}

#' The costs that the user's function gives
#' @param method (function) That function.
#' @noRd
own_costs <- function(method, data, id, id.neigh) {
  costs <- rethrow(method(data, id, id.neigh), "argument", "`method` failed")
  if (!is.numeric(costs) || length(costs) != length(id.neigh)) {
    refuse("method(data, id, id.neigh)", "one number for each neighbour", costs)
  }
  costs
}

#' Insist that the links join all sites
#' @param graph (list) A described graph or weights.
#' @noRd
check_one_piece <- function(graph) {
  parts <- components(graph)
  if (parts$nc == 1 && length(graph$islands) == 0) return(invisible())
  apart <- if (parts$nc > 1) which(parts$comp.id != which.max(tabulate(parts$comp.id))) else graph$islands
  abort(
    "islands", "A spanning tree must reach every region, but no link leads from ", name_rows(apart, graph$ids),
    " to the rest. Add links, as with addlinks1(), or take each part of n.comp.nb() by itself."
  )
}
