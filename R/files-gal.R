#' Read and write GeoDa's GAL files
#'
#' A GAL file, as GeoDa, PySAL and spdep use it, has a header and then two lines for each region: its id and number
#' of neighbours, and those neighbours' ids. The header is the number of regions (old style), or
#' `0 regions layer variable`.
#'
#' The following holds for all the readers of text files. The records may come in any order. Tabs, blank lines and the
#' line ends of any system are allowed. The text may be UTF-8 or UTF-16, with or without a byte-order mark, and it may
#' be compressed. The limit is 2 GB of text. An id in the file is first matched to `region.id` as text, and then as a
#' number, so `01001` finds 1001. A broken file is refused, and the message gives the line and the cause.
#'
#' The writers write UTF-8. They replace an existing file only once the new one is complete.
#'
#' @param file (string) The path. The readers also take a connection.
#' @param region.id (vector or NULL) The ids of the regions, in the order that the result should have. `NULL` means
#'   that the file numbers its regions from 1.
#' @param override.id (flag) Take the ids and their order from the file.
#' @param encoding (string or NULL) The code page of a file that is not UTF-8 or UTF-16, such as `"latin1"`.
#' @param nb (nb) A neighbour list.
#' @param oldstyle (flag) Write the old header and row numbers. `FALSE` writes the new header and the region ids,
#'   which must hold no spaces.
#' @param shpfile,ind (string or NULL) The layer and the id variable for the new header.
#' @return `read.gal()`: an `nb`. `write.nb.gal()`: `NULL`, invisibly.
#' @seealso [read.gwt2nb()] and [read.dat2listw()] for weights, and [read_swm()] for ArcGIS.
#' @examples
#' nc <- nc_sids()
#' path <- tempfile(fileext = ".gal")
#' write.nb.gal(poly2nb(nc, row.names = nc$fips), path, oldstyle = FALSE, shpfile = "nc", ind = "fips")
#' readLines(path, 3)
#' read.gal(path, region.id = nc$fips)
#' @export
read.gal <- function(file, region.id = NULL, override.id = FALSE, encoding = NULL) {
  listing <- read_listing(file, "gal", encoding)
  check_records(listing, listing$records)
  if (check_flag(override.id)) {
    ids <- listing$ids[listing$records]
    remedy <- "has no record of its own. Add one, or remove the link."
  } else {
    ids <- check_file_ids(listing, region.id %||% check_ids(NULL, listing$n))
    among <- if (is.null(region.id)) paste("is not a number from 1 to", listing$n) else "is not in `region.id`"
    remedy <- paste0(among, ". Give the file's ids as `region.id`, or set `override.id = TRUE`.")
  }
  rows <- match_file_ids(listing, ids, remedy)
  check_records(listing, rows[listing$records])
  attributes <- list(class = "nb", region.id = ids, GeoDa = header_source(listing), gal = TRUE, call = TRUE)
  new_nb(file_graph(listing, rows)$graph, attributes)
}

#' Refuse a second record for a region
#' @param regions (integer) The region of each record.
#' @noRd
check_records <- function(listing, regions) {
  again <- anyDuplicated(regions)
  if (again > 0) {
    id <- listing$ids[listing$records[again]]
    refuse_line(listing, listing$record_lines[again], "region \"", id, "\" has a second record. Remove one.")
  }
}

#' @rdname read.gal
#' @export
write.nb.gal <- function(nb, file, oldstyle = TRUE, shpfile = NULL, ind = NULL) {
  graph <- as_graph(nb)
  header <- if (check_flag(oldstyle)) as_text(graph$n) else new_header(nb, graph$n, shpfile, ind)
  ids <- if (oldstyle) as_text(seq_len(graph$n)) else writable_ids(graph$ids)
  write_bytes(core(wrap__format_gal, header, graph, ids, "\n"), file)
}
