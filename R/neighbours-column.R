#' Neighbours as a column, and from sf's predicates
#'
#' A neighbour list can be a column of a tibble or an sf object, so `mutate(nb = poly2nb(geometry))` works, by groups
#' too. Its class stays `"nb"`, and every function takes the column as it is.
#'
#' A neighbour list refers to rows by number. So when dplyr or tibble changes the rows, the links are renumbered to
#' match:
#'
#' | If rows are | then |
#' |---|---|
#' | sorted, as by `arrange()` | each keeps the same neighbours |
#' | dropped, as by `filter()` | the links to them go too, as in [subset.nb()] |
#' | split, as by `group_by()` | each group sees only the links within it |
#' | stacked, as by `bind_rows()` or a grouped `mutate()` | each part keeps its own links, and none join the parts |
#' | repeated, as by a join | a link leads to every copy of the neighbour |
#'
#' Dropped links are not replaced, so build nearest neighbours again after `filter()`. Base R's `[` on a plain data
#' frame does not renumber the links: it leaves a bare list, which the functions refuse. Weights belong to the whole
#' map, and cannot be a column. Make them where they are used, as in the example.
#'
#' @section Lists from sf:
#' Wherever a function takes a neighbour list, it also takes the result of an sf predicate on one layer, such as
#' `sf::st_touches(x)` or `sf::st_is_within_distance(x, dist = 500)`. These have the class `sgbp`. Where the predicate
#' relates a region to itself, that link is left out, with a message.
#'
#' @concept tidyverse
#' @concept dplyr
#' @concept sgbp
#' @seealso The `groups` argument of [poly2nb()], [knearneigh()] and the other builders, which needs no dplyr.
#' @examples
#' if (requireNamespace("dplyr", quietly = TRUE)) {
#'   nc <- nc_sids()
#'   dplyr::tibble(share = nc$nonwhite74 / nc$births74, x = nc$east, y = nc$north) |>
#'     dplyr::group_by(half = ifelse(x < median(x), "west", "east")) |>
#'     dplyr::mutate(nb = tri2nb(cbind(x, y))) |>
#'     dplyr::summarise(moran = moran.test(share, nb2listw(nb))$estimate[[1]])
#' }
#' @name spautocor-columns
NULL

# Counts the lists that vctrs has taken apart. Two groups may have equal lists, and their rows must stay distinct.
proxies <- list2env(list(made = 0), parent = emptyenv())

#' @exportS3Method vctrs::vec_proxy
vec_proxy.nb <- function(x, ...) {
  # sfdep's neighbours are declared to be plain lists.
  if (inherits(x, "list")) return(unclass(x))
  n <- length(x)
  proxies$made <- proxies$made + 1
  vctrs::new_data_frame(n = n, list(
    origin = rep(proxies$made, n), row = seq_len(n), links = `attributes<-`(x, NULL),
    id = as_text(region_ids(x, n) %||% seq_len(n)), group = as.character(region_groups(x, n) %||% rep(NA, n)),
    self = rep(includes_self(x), n)
  ))
}

#' @exportS3Method vctrs::vec_restore
vec_restore.nb <- function(x, to, ...) {
  if (!is.data.frame(x)) return(`mostattributes<-`(x, replace(attributes(to), "names", list(names(x)))))
  if (nrow(x) == 0) return(structure(list(), class = "nb"))
  whole <- identical(x$row, seq_along(to)) && length(unique(x$origin)) == 1
  if (whole && identical(x$links, `attributes<-`(to, NULL))) return(to)
  new_nb(renumbered_links(x), warn_above = Inf, list(
    class = "nb", region.id = if (anyNA(x$id) || anyDuplicated(x$id) > 0) default_ids(nrow(x)) else x$id,
    groups = if (!anyNA(x$group)) factor(x$group, unique(x$group)), self.included = if (isTRUE(all(x$self))) TRUE
  ))
}

#' The flat graph of rows that have been sorted, dropped, stacked or repeated
#' @param rows (data frame) Rows from `vec_proxy.nb()`; they are NA where vctrs has added some.
#' @noRd
renumbered_links <- function(rows) {
  base <- match(rows$origin, unique(rows$origin)) * 2^31
  keys <- base + rows$row
  first <- !duplicated(keys)
  counts <- lengths(rows$links[first])
  to <- match(rep.int(base[first], counts) + as.double(unlist(rows$links[first])), keys[first], incomparables = NA)
  graph <- graph_from_links(sum(first), rep.int(seq_along(counts), counts)[!is.na(to)], to[!is.na(to)])$graph
  if (all(first)) graph else core_run(wrap__expand_blocks, graph, match(keys, keys[first]) - 1L, max_links())
}

#' @exportS3Method vctrs::vec_proxy_equal
vec_proxy_equal.nb <- function(x, ...) `attributes<-`(x, NULL)

#' @exportS3Method vctrs::vec_ptype2
vec_ptype2.nb.nb <- function(x, y, ...) vctrs::vec_ptype(x)

#' @exportS3Method vctrs::vec_cast
vec_cast.nb.nb <- function(x, to, ...) if (inherits(x, "list") == inherits(to, "list")) x else `class<-`(x, class(to))

# Weights inherit from "nb", but have no rows. To vctrs, an environment is not a vector.
#' @exportS3Method vctrs::vec_proxy
vec_proxy.listw <- function(x, ...) emptyenv()

# A tibble prints a slice of its rows, which has lost the links to all the others.
#' @exportS3Method pillar::pillar_shaft
pillar_shaft.nb <- function(x, ...) {
  if (inherits(x, "list")) return(NextMethod())
  pillar::new_pillar_shaft_simple(rep(pillar::style_subtle("<links>"), length(x)))
}
