#' Read and write GeoDa's GWT files
#'
#' A GWT file has the header of a GAL file, and then a line `from to value` for each link. The value is a distance or
#' a weight, written with 15 significant digits. See [read.gal()] for the forms of file that are read.
#'
#' A region without neighbours has no line, so only the header counts it. To guard against a damaged header, a file that
#' claims over a million such regions is refused unless you give `region.id`.
#'
#' @inheritParams read.gal
#' @param override.id (flag) Take the ids from the file, in the order in which they first start a line. Sort your data
#'   by `attr(nb, "region.id")` afterwards. Every region must have a link.
#' @param sn (spatial.neighbour) Links, from [listw2sn()].
#' @param useInd (flag) Write the region ids rather than row numbers.
#' @param legacy (flag) Write the old header.
#' @return `read.gwt2nb()`: an `nb`, with the values in `attr(nb, "GeoDa")$dist`, ready as the `glist` of
#'   [nb2listw()]. `write.sn2gwt()`: `NULL`, invisibly.
#' @seealso [read.gal()], [read.dat2listw()]
#' @examples
#' path <- tempfile(fileext = ".gwt")
#' write.sn2gwt(listw2sn(nb2listw(cell2nb(3, 3))), path)
#' nb <- read.gwt2nb(path)
#' nb2listw(nb, glist = attr(nb, "GeoDa")$dist, style = "B")
#' @export
read.gwt2nb <- function(file, region.id = NULL, encoding = NULL, override.id = FALSE) {
  listing <- read_listing(file, "gwt", encoding)
  ids <- if (check_flag(override.id)) {
    gwt_ids(listing)
  } else if (is.null(region.id)) {
    gwt_numbers(listing)
  } else {
    check_file_ids(listing, region.id)
  }
  among <- if (is.null(region.id)) paste("is not a number from 1 to", listing$n) else "is not in `region.id`"
  remedy <- paste0(among, ". Give the file's ids as `region.id`, or set `override.id = TRUE`.")
  built <- file_graph(listing, match_file_ids(listing, ids, remedy))
  warn_of_islands(built$graph, ids, "No line starts from them: check that the file is complete.")
  values <- core(wrap__value_rows, built$graph, listing$values[built$origins])
  new_nb(built$graph, list(
    class = c("nb", "GWT"), region.id = ids, neighbours.attrs = NA_character_, weights.attrs = NA_character_,
    GeoDa = c(list(dist = values), header_source(listing)), call = match.call(), n = listing$n
  ))
}

#' The row numbers of a GWT file's regions
#' @param listing (list) From `read_listing()`.
#' @noRd
gwt_numbers <- function(listing) {
  if (listing$n > length(listing$ids) + 1e6) {
    refuse_line(
      listing, listing$header_line, "the header gives ", listing$n, " regions, but the file lists only ",
      length(listing$ids), ". Mend the header, or give `region.id`."
    )
  }
  seq_len(listing$n)
}

#' A GWT file's own ids, in the order in which they first start a line
#' @noRd
gwt_ids <- function(listing) {
  if (listing$n != length(listing$ids)) {
    refuse_line(
      listing, listing$header_line, "the header gives ", listing$n, " regions, but the file has ", length(listing$ids),
      ". Mend the header or, if some regions have no links, give all the ids as `region.id` in place of `override.id`."
    )
  }
  listing$ids[unique(c(listing$from, listing$to))]
}

#' @rdname read.gwt2nb
#' @export
write.sn2gwt <- function(sn, file, shpfile = NULL, ind = NULL, useInd = FALSE, legacy = FALSE) {
  ids <- check_link_table(sn)
  ids <- if (check_flag(useInd)) writable_ids(ids) else as_text(seq_along(ids))
  header <- if (check_flag(legacy)) as_text(length(ids)) else new_header(sn, length(ids), shpfile, ind)
  links <- writable_links(link_columns(sn))
  write_bytes(core(wrap__format_gwt, header, links$positions, ids, links$values), file)
}
