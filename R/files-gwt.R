#' Read and write GWT files
#'
#' A GWT file has the header of a GAL file, and then a line `from to value` for each link. The value is a distance or
#' a weight, written with 15 significant digits. See [read.gal()] for the forms of file that are read.
#'
#' An island has no line, so without `region.id` a header may claim at most a million regions beyond those listed.
#'
#' @inheritParams read.gal
#' @param sn (spatial.neighbour) Links, from [listw2sn()].
#' @param useInd (flag) Write the region ids rather than row numbers.
#' @param legacy (flag) Write the old header.
#' @return `read.gwt2nb()`: an `nb`, with the values in `attr(nb, "GeoDa")$dist`, ready as the `glist` of
#'   [nb2listw()]. `write.sn2gwt()`: `NULL`, invisibly.
#' @examples
#' path <- tempfile(fileext = ".gwt")
#' write.sn2gwt(listw2sn(nb2listw(cell2nb(3, 3))), path)
#' nb <- read.gwt2nb(path)
#' nb2listw(nb, glist = attr(nb, "GeoDa")$dist, style = "B")
#' @export
read.gwt2nb <- function(file, region.id = NULL, encoding = NULL) {
  listing <- read_listing(file, FALSE, encoding)
  if (is.null(region.id) && listing$n > length(listing$ids) + 1e6) {
    refuse_line(
      listing, listing$header_line, "the header gives ", listing$n, " regions, but the file lists only ",
      length(listing$ids), ". Mend the header, or give `region.id`."
    )
  }
  ids <- if (is.null(region.id)) seq_len(listing$n) else check_file_ids(listing, region.id)
  among <- if (is.null(region.id)) paste("is not a number from 1 to", listing$n) else "is not in `region.id`"
  built <- file_graph(listing, match_file_ids(listing, ids, paste0(among, ". Give the file's ids as `region.id`.")))
  warn_of_islands(built$graph, ids, "No line starts from them: check that the file is complete.")
  values <- core(wrap__value_rows, built$graph, listing$values[built$origins])
  new_nb(built$graph, list(
    class = c("nb", "GWT"), region.id = ids, neighbours.attrs = NA_character_, weights.attrs = NA_character_,
    GeoDa = c(list(dist = values), header_source(listing)), call = match.call(), n = listing$n
  ))
}

#' @rdname read.gwt2nb
#' @export
write.sn2gwt <- function(sn, file, shpfile = NULL, ind = NULL, useInd = FALSE, legacy = FALSE) {
  ids <- check_link_table(sn)
  ids <- if (check_flag(useInd)) writable_ids(ids) else as_text(seq_along(ids))
  header <- if (check_flag(legacy)) as_text(length(ids)) else new_header(sn, length(ids), shpfile, ind)
  # Formatting is the slow step, and most weights repeat.
  weights <- unique(sn[[3]])
  links <- as.integer(rbind(sn[[1]], sn[[2]], match(sn[[3]], weights))) - 1L
  write_bytes(core(wrap__format_gwt, header, links, ids, as_text(weights)), file)
}
