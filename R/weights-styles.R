#' Spatial weights from neighbours
#'
#' Puts a weight on every link, and standardises the weights in one of six styles. The usual choices are `"W"`, which is
#' row standardisation, and `"B"`, which gives binary weights.
#'
#' | Style | The weights |
#' |---|---|
#' | `"W"` | sum to one in each row |
#' | `"B"` | stay as given: ones, or `glist` |
#' | `"C"` | sum to the number of regions that have neighbours |
#' | `"U"` | sum to one |
#' | `"S"` | have the same sum of squares in each row, and the total of `"C"` |
#' | `"minmax"` | are divided by the lesser of the largest row sum and the largest column sum |
#'
#' @param neighbours (nb or sgbp) A neighbour list, or the result of an sf predicate such as `sf::st_touches()`.
#' @param glist (list or NULL) The weights before they are standardised: for each region, a vector with a number for
#'   each of its neighbours. `NULL` gives every link the weight 1.
#' @param style (string) See the table.
#' @param zero.policy (flag or NULL) Allow regions with no neighbours; `NULL` means [get.ZeroPolicyOption()]. The
#'   weights remember it.
#' @return A `listw`: a list of `style`, `neighbours` and `weights`.
#' @references Tiefelsdorf, Griffith and Boots (1999), Environment and Planning A 31, 165-180. Kelejian and Prucha
#'   (2010), Journal of Econometrics 157, 53-67.
#' @concept row standardisation
#' @concept spatial weights matrix
#' @seealso [nb2listwdist()] for weights that fall with distance, [compact_weights()] for large maps, and
#'   [listw2mat()] for matrices.
#' @examples
#' nc <- nc_sids()
#' nb <- poly2nb(nc)
#' nb2listw(nb)
#' inverse <- lapply(nbdists(nb, cbind(nc$east, nc$north)), function(d) 1 / d)
#' nb2listw(nb, glist = inverse, style = "C")
#' @export
nb2listw <- function(neighbours, glist = NULL, style = "W", zero.policy = NULL) {
  neighbours <- as_neighbours(neighbours)
  graph <- as_graph(neighbours)
  style <- check_choice(style, styles)
  check_islands(graph, zero.policy)
  raw <- if (!is.null(glist)) flat_glist(glist, graph)
  new_listw(neighbours, graph, raw, style, allows_islands(zero.policy), match.call())
}

#' Take in a list of raw weights, as one value for each link
#' @param graph (list) A described graph.
#' @param name (string) The argument.
#' @noRd
flat_glist <- function(glist, graph, name = "glist") {
  if (missing(glist) || !is.list(glist) || length(glist) != graph$n) {
    refuse(name, paste("a list with a vector for each of", graph$n, "regions"), glist)
  }
  # The core reads a vector's bits, which are not the numbers of bit64's integers.
  first_linked <- .subset2(glist, which.max(graph$offsets[-1L] > 0L))
  if (inherits(first_linked, "integer64")) glist <- lapply(glist, as_doubles)
  core(wrap__flatten_values, graph, glist, ids = graph$ids)
}

#' Make a `listw`
#' @param graph (list) The described graph of `neighbours`.
#' @param raw (double or NULL) A raw weight for each link; NULL means binary.
#' @param style (string) A style. One that is not among the six leaves the weights as they are.
#' @param call (call) The user's call.
#' @param mode (string or NULL) spdep's word for the origin of the weights, where they are not a `glist`.
#' @noRd
new_listw <- function(neighbours, graph, raw, style, zero.policy, call, mode = NULL) {
  flat <- with_values(graph, raw)
  styled <- core(wrap__style_weights, flat, if (style %in% styles) style else "B", ids = graph$ids)
  if (!is.null(raw) && !zero.policy) warn_of_zero_rows(flat, graph)
  weights <- core(wrap__value_rows, graph, styled$values)
  # spdep leaves min-max weights bare, and spatialreg reads these attributes to pick its method.
  if (!identical(style, "minmax")) {
    origin <- if (is.null(mode)) weights_origin(neighbours, flat, is.null(raw)) else list(mode = mode)
    attributes(weights) <- c(origin, style_attributes(style, styled, graph))
  }
  geoda <- attr(neighbours, "GeoDa")
  structure(
    list(style = style, neighbours = neighbours, weights = weights),
    class = c("listw", "nb"), region.id = attr(neighbours, "region.id"), call = call, zero.policy = zero.policy,
    GeoDa = if (is.list(geoda)) geoda[names(geoda) != "dist"], groups = region_groups(neighbours, graph$n)
  )
}

#' Warn of regions whose raw weights have no positive sum
#' @param flat (list) The raw flat weights.
#' @noRd
warn_of_zero_rows <- function(flat, graph) {
  rows <- setdiff(which(core(wrap__weight_row_sums, flat) <= 0), graph$islands)
  if (length(rows) > 0) {
    warn("zero_sum", "The weights of ", name_rows(rows, graph$ids), " sum to zero or less. Check the raw weights.")
  }
}

#' The attributes that say where weights came from
#' @param binary (flag) Whether there were no raw weights.
#' @noRd
weights_origin <- function(neighbours, flat, binary) {
  if (binary) return(list(mode = "binary"))
  glist <- core(wrap__value_rows, flat, flat$values)
  glist[degrees(flat) == 0] <- list(numeric())
  gap <- if (is.symmetric.nb(neighbours, FALSE)) core(wrap__weight_asymmetry, flat) else Inf
  list(mode = "general", glist = glist, glistsym = structure(gap == 0, d = gap))
}

#' The attributes that say how weights were standardised
#' @param styled (list) The core's result.
#' @noRd
style_attributes <- function(style, styled, graph) {
  attributes <- if (style %in% c(styles, "raw")) structure(list(TRUE), names = style) else list()
  if (identical(style, "W")) attributes$comp <- list(d = styled$rows)
  if (identical(style, "S")) {
    attributes$comp <- list(q = styled$rows, Q = styled$total, eff.n = graph$n - length(graph$islands))
  }
  attributes
}
