# The one way in for a distance.

#' gstat's default cutoff: a third of the diagonal of the bounding box
#' @noRd
default_cutoff <- function(points) {
  corners <- apply(unname(points$coords), 2, range)
  from_first <- function(coords) {
    star <- list(offsets = c(0L, rep(nrow(coords), nrow(coords))), targets = seq_len(nrow(coords)) - 1L)
    link_lengths(star, new_points(coords, points$metric))
  }
  diagonal <- from_first(corners)[2]
  # The corners of a box that wraps round the globe say nothing of its size.
  if (points$metric != "planar" && diff(corners[, 1]) > 180) {
    far <- which.max(from_first(points$coords))
    diagonal <- max(from_first(points$coords[c(far, seq_len(points$n)), ]))
  }
  if (diagonal == 0) abort("geometry", "All points are at the same place, so there are no distances to compare.")
  0.33333 * diagonal
}

#' Increasing distances
#' @param edges (any) The argument.
#' @param fewest (count) How many are needed.
#' @param name (string) Its name.
#' @noRd
check_edges <- function(edges, fewest, name) {
  edges <- check_numbers(edges, fewest, most_rings, name)
  if (is.unsorted(edges, strictly = TRUE)) abort("argument", "`", name, "` must increase. Sort it, and remove repeats.")
  edges
}

#' The ends of a band
#' @param points (list) From `as_points()`.
#' @noRd
check_band <- function(d1, d2, points) {
  # sf measures lon/lat in metres, and says so.
  plain <- function(distance) {
    if (points$metric == "planar" || !inherits(distance, "units")) return(distance)
    rethrow(as.double(`units<-`(distance, "km")), "argument", "`d1` and `d2` must be lengths")
  }
  lower <- max(check_number(if (missing(d1)) NULL else plain(d1), finite = FALSE, name = "d1"), 0)
  c(lower, check_number(if (missing(d2)) NULL else plain(d2), lower, finite = FALSE, name = "d2"))
}

#' The snap distance given, or the default for a CRS
#' @noRd
check_snap <- function(snap, pl) {
  if (!is.null(snap)) return(abs(check_number(snap)))
  text <- crs_text(pl)
  if (nzchar(text) && is_longlat(pl)) return(9e-8)
  # The unit of the coordinates follows the first axis; earlier ones belong to the datum and the projection.
  unit <- regmatches(text, regexec("(?s)AXIS\\[.*?UNIT\\[\"([^\"]*)\",([0-9.eE+-]+)", text, perl = TRUE))[[1]]
  if (length(unit) == 0) sqrt(.Machine$double.eps) else if (grepl("metre", unit[2])) 0.01 else 0.01 / as.double(unit[3])
}
