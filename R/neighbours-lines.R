#' Links as lines, for a map or a GIS
#'
#' `nb2lines()` and `listw2lines()` give a line for each link, which you can draw with ggplot2 or write to a file.
#' `df2sn()` turns the table of such lines back into links, which [sn2listw()] takes. These functions need the sf
#' package, or the sp package for an sp result.
#'
#' @param nb (nb) A neighbour list.
#' @param wts (list) For each region, a weight for each of its neighbours. If it is left out, the weights are 1.
#' @param listw (weights) Weights.
#' @param coords (matrix, data frame, sf, sfc or sp) A point or a polygon for each region. For an sf polygon, the lines
#'   end at a point inside it.
#' @param proj4string (crs, CRS, string or NULL) The CRS, if `coords` is a matrix or a plain data frame.
#' @param as_sf (flag) Return an sf object rather than an sp one. The result is always sf if `coords` is.
#' @param df (data frame) A table with a row for each link. It may be an sf or sp object.
#' @param i,j (string) The columns that hold the row numbers at the start and the end of each link.
#' @param i_ID (string) The column that holds the region id of the start.
#' @param wt (string) The column that holds the weight.
#' @return `nb2lines()` and `listw2lines()` return an sf object or a `SpatialLinesDataFrame`, with the columns `i`, `j`,
#'   `i_ID`, `j_ID` and `wt`. `df2sn()` returns a data frame of class `spatial.neighbour`. A region without links has
#'   no line, so `df2sn()` gives it its row number as an id, and cannot know of such regions after the last linked row.
#' @seealso [plot.nb()], [listw2sn()]
#' @examples
#' if (requireNamespace("sf", quietly = TRUE)) {
#'   nc <- nc_sids()
#'   lines <- nb2lines(poly2nb(nc, row.names = nc$name), coords = cbind(nc$lon, nc$lat), as_sf = TRUE)
#'   print(head(lines))
#'   sn2listw(df2sn(lines), style = "W")
#' }
#' @export
nb2lines <- function(nb, wts, coords, proj4string = NULL, as_sf = FALSE) {
  graph <- as_graph(nb)
  graph$values <- if (missing(wts)) rep(1, length(graph$targets)) else flat_glist(wts, graph, "wts")
  links_as_lines(graph, coords, proj4string, as_sf)
}

#' @rdname nb2lines
#' @export
listw2lines <- function(listw, coords, proj4string = NULL, as_sf = FALSE) {
  links_as_lines(as_weights(listw), coords, proj4string, as_sf)
}

#' An sf or sp object with a line for each link
#' @param weights (list) Described flat weights.
#' @param crs (any) The user's `proj4string`.
#' @noRd
links_as_lines <- function(weights, coords, crs, as_sf) {
  if (missing(coords)) refuse("coords", "a point or a polygon for each region")
  from_sf <- is_features(coords)
  as_sf <- check_flag(as_sf) || from_sf
  need_package(if (as_sf) "sf" else "sp", "to make lines")
  at <- line_ends(coords)
  check_site_count(nrow(at), weights$n)
  if (from_sf) crs <- attr(sf_geometry(coords), "crs")
  if (inherits(coords, "Spatial")) crs <- coords@proj4string
  from <- link_sources(weights)
  to <- weights$targets + 1L
  ids <- as_text(weights$ids)
  rows <- default_ids(length(from))
  table <- list2DF(list(i = from, j = to, i_ID = ids[from], j_ID = ids[to], wt = weights$values))
  row.names(table) <- rows
  link <- structure(rep(seq_along(from), each = 4), levels = rows, class = "factor")
  ends <- unname(split(c(rbind(at[from, 1], at[to, 1], at[from, 2], at[to, 2])), link))
  shape <- list(dim = c(2L, 2L), dimnames = list(NULL, c("xx", "yy")), class = if (as_sf) c("XY", "LINESTRING", "sfg"))
  lines <- lapply(ends, `attributes<-`, shape)
  if (!as_sf && !is.null(rownames(at))) {
    lines <- Map(function(line, i, j) `rownames<-`(line, rownames(at)[c(i, j)]), lines, from, to)
  }
  rethrow(if (as_sf) sf_lines(table, lines, crs) else sp_lines(table, lines, crs), "geometry", "No lines can be made")
}

#' The point that stands for each region, as in spdep
#' @noRd
line_ends <- function(coords) {
  if (inherits(coords, "SpatialPolygons")) return(sp::coordinates(coords))
  if (is_features(coords) && is_areal(coords)) {
    inside <- function() sf::st_point_on_surface(sf::st_set_crs(sf_geometry(coords), NA))
    coords <- rethrow(inside(), "geometry", "No point can be found inside each polygon of `coords`")
  }
  at <- as_points(coords, FALSE, "coords", centroids = TRUE)$coords
  if (ncol(at) < 2) abort("geometry", "`coords` needs two columns, x and y.")
  at
}

#' Lines and their table as an sf object
#' @param table (data frame) A row for each line.
#' @param lines (list) A matrix of the two ends of each line.
#' @noRd
sf_lines <- function(table, lines, crs) {
  sf::st_set_geometry(table, sf::st_sfc(lines, crs = sf::st_crs(crs %||% NA)))
}

#' Lines and their table as an sp object
#' @noRd
sp_lines <- function(table, lines, crs) {
  if (!inherits(crs, "CRS")) crs <- sp::CRS(if (inherits(crs, "crs")) crs$proj4string else crs %||% NA_character_)
  shapes <- Map(function(ends, id) sp::Lines(list(sp::Line(ends)), id), lines, row.names(table))
  sp::SpatialLinesDataFrame(sp::SpatialLines(shapes, crs), table)
}

#' @rdname nb2lines
#' @export
df2sn <- function(df, i = "i", i_ID = "i_ID", j = "j", wt = "wt") {
  if (!missing(df) && inherits(df, "SpatialLinesDataFrame")) df <- df@data
  if (!is.list(check_class(df, "data.frame", "a data frame with a row for each link"))) refuse("df", "a data frame", df)
  wanted <- c(check_string(i), check_string(j), check_string(wt), check_string(i_ID))
  if (!all(wanted %in% names(df))) {
    lacking <- enumerate(setdiff(wanted, names(df)))
    abort("argument", "`df` has no column ", lacking, ". Its columns are: ", enumerate(names(df)), ".")
  }
  links <- stats::setNames(unclass(df)[wanted[1:3]], c("from", "to", "weights"))
  if (length(links$from) == 0 || !are_rows(links$from, max_links()) || !are_rows(links$to, max_links())) {
    abort("weights", "The columns \"", i, "\" and \"", j, "\" of `df` must hold a row number for each link.")
  }
  ids <- ids_of_line_ends(links, .subset2(df, i_ID), .subset2(df, "j_ID"))
  structure(
    links,
    row.names = .row_names_info(df, 0L), n = length(ids), region.id = ids, class = c("spatial.neighbour", "data.frame")
  )
}

#' The region ids that a table of lines gives, and row numbers for the regions that it lacks
#' @param links (list) `from` and `to`.
#' @param from_ids,to_ids (vector or NULL) The ids at the ends of each link.
#' @noRd
ids_of_line_ends <- function(links, from_ids, to_ids) {
  fits <- function(column) is.atomic(column) && length(column) == length(links$from)
  if (!fits(from_ids) || !fits(links$to)) abort("ids", "`df` must have one region id and two row numbers in each row.")
  ids <- rep(NA_character_, max(links$from, links$to))
  if (fits(to_ids)) ids[links$to] <- as_text(to_ids)
  ids[links$from] <- from_ids <- as_text(from_ids)
  clash <- which(ids[links$from] != from_ids)[1]
  if (!is.na(clash)) {
    abort("ids", "Region ", as_text(links$from[clash]), " has two ids in `df`, one at ", name_rows(clash), ". Mend it.")
  }
  unknown <- which(is.na(ids))
  ids[unknown] <- utils::tail(make.unique(c(ids[!is.na(ids)], as_text(unknown))), length(unknown))
  ids
}
