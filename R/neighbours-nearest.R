#' The k nearest neighbours (KNN)
#'
#' `knearneigh()` finds them, and `knn2nb()` turns its result into a neighbour list. Every point gets exactly `k`
#' neighbours, even where several points are at one place. Where two are equally far away, the earlier row is taken.
#'
#' @param x (matrix, data frame, sf, sfc or sp) The points, with 1 to 64 coordinates each.
#' @param k (count) The number of neighbours. A fraction is rounded down, with a warning.
#' @param longlat (flag or NULL) `TRUE` reads the coordinates as degrees and measures kilometres on the WGS 84
#'   ellipsoid (the Andoyer-Lambert formula); `FALSE` measures in the plane. `NULL` follows the object's CRS: lon/lat
#'   sf points are on a sphere of radius 6371.01 km, or on the ellipsoid after `sf::sf_use_s2(FALSE)`, and lon/lat
#'   sp points are on the ellipsoid.
#' @param use_kd_tree (flag) Accepted for spdep's sake; the search always uses an index.
#' @param groups (vector, data frame or NULL) The sample, slide or year of each row. Rows of different groups are never
#'   neighbours, even where they share coordinates. The columns of a data frame are combined. The result keeps the
#'   groups in its attribute `"groups"`, and so do weights made from it.
#' @param knn (knn) The result of `knearneigh()`.
#' @param row.names (vector or NULL) The region ids.
#' @param sym (flag) Add the reverse of every link.
#' @return `knearneigh()`: a list of class `knn`, whose matrix `nn` has each point's neighbours, nearest first.
#'   `knn2nb()`: a neighbour list, of class `nb`.
#' @seealso [dnearneigh()], [gabrielneigh()], and [nb2listw()] to make weights.
#' @examples
#' nc <- nc_sids()
#' knn2nb(knearneigh(cbind(nc$lon, nc$lat), k = 4, longlat = TRUE), row.names = nc$name)
#' @export
knearneigh <- function(x, k = 1, longlat = NULL, use_kd_tree = TRUE, groups = NULL) {
  check_flag(use_kd_tree)
  points <- as_points(x, longlat)
  groups <- check_groups(groups, points$n)
  k <- whole_k(k)
  nn <- nearest_table(points, k, groups)
  if (k > points$n / 3) warn("large_k", "`k` is greater than one-third of the number of points.")
  structure(
    list(nn = nn, np = points$n, k = k, dimension = points$dimension, x = points$coords),
    class = "knn", call = match.call(), groups = groups
  )
}

#' The number of neighbours, rounded down as in spdep
#' @param k (any) The argument.
#' @noRd
whole_k <- function(k) {
  given <- one_number(k)
  if (!isTRUE(given > 1 && given != floor(given))) return(k)
  warn("fractional_k", "`k` is ", signif(given, 6), ", so it is rounded down to ", as_text(floor(given)), ".")
  floor(given)
}

#' The matrix of nearest neighbours
#' @param points (list) From `as_points()`.
#' @param k (count) The number of neighbours.
#' @param groups (factor or NULL) From `check_groups()`.
#' @noRd
nearest_table <- function(points, k, groups = NULL) {
  if (!is.null(groups)) return(nearest_within_groups(points, check_count(k), groups))
  if (check_count(k) >= points$n) {
    abort("argument", "`k` is ", as_text(k), ", but each point has only ", points$n - 1, " others. Lower `k`.")
  }
  table <- core_run(wrap__nearest_table, points, as.double(k), max_links())
  dim(table) <- c(points$n, k)
  table
}

#' The matrix of nearest neighbours, each from the point's own group
#' @noRd
nearest_within_groups <- function(points, k, groups) {
  check_size(points$n * min(k, points$n), "The table of neighbours", "Lower `k`")
  members <- split(seq_len(points$n), groups)
  search <- function(rows) matrix(rows[nearest_table(subset_points(points, rows), k)], ncol = k)
  tables <- for_each_group(members, search)
  do.call(rbind, tables)[order(unlist(members, use.names = FALSE)), , drop = FALSE]
}

#' The flat graph of a matrix of neighbours
#' @param table (integer matrix) A row for each point.
#' @param sym (flag) Whether to add the reverse of every link.
#' @noRd
nearest_graph <- function(table, sym) {
  graph <- core_run(wrap__table_graph, table, nrow(table))
  if (check_flag(sym)) core_run(wrap__symmetrise_graph, graph) else graph
}

#' @rdname knearneigh
#' @export
knn2nb <- function(knn, row.names = NULL, sym = FALSE) {
  check_class(knn, "knn", "the result of knearneigh()")
  table <- if (is.list(knn)) knn[["nn"]]
  if (!is.matrix(table) || !is.numeric(table) || length(table) == 0) refuse("knn$nn", "a matrix of row numbers", table)
  if (is.double(table)) table <- array(match(table, seq_len(nrow(table)), 0L), dim(table))
  attributes <- list(
    region.id = check_ids(row.names, nrow(table)), call = attr(knn, "call"), sym = check_flag(sym), type = "knn",
    `knn-k` = knn[["k"]], class = "nb", groups = attr(knn, "groups")
  )
  new_nb(nearest_graph(table, sym), attributes, advice = "A larger `k` may join them.")
}
