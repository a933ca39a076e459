#' Read and write Matlab's DAT weights files
#'
#' A DAT file, as the Spatial Econometrics toolbox for Matlab uses it, has a line `from to weight` for each link, and no
#' header. The ids are numbers, and spaces, tabs or commas part the fields. See [read.gal()] for the forms of text that
#' are read.
#'
#' @inheritParams read.gal
#' @param region.id (vector or NULL) The ids of all the regions, in the order that the result should have. `NULL` takes
#'   the ids in the file, in increasing order. A region without links has no line, so it is found only if you give this.
#' @param style (string or NULL) A style of [nb2listw()]. `"B"` keeps the weights as they are. So does `NULL`, which
#'   marks the style as missing and warns, as in spdep.
#' @param zero.policy (flag or NULL) Allow regions with no neighbours; `NULL` means [get.ZeroPolicyOption()].
#' @param sn (spatial.neighbour) Links, from [listw2sn()]. They are written by row number.
#' @return `read.dat2listw()` returns a `listw`. `write.sn2dat()` returns `NULL`, invisibly.
#' @seealso [read.gwt2nb()], [read_swm()]
#' @examples
#' path <- tempfile(fileext = ".dat")
#' write.sn2dat(listw2sn(nb2listw(cell2nb(3, 3))), path)
#' readLines(path, 3)
#' read.dat2listw(path, style = "W")
#' @export
read.dat2listw <- function(file, region.id = NULL, style = NULL, zero.policy = NULL, encoding = NULL) {
  listing <- read_listing(file, "dat", encoding)
  ids <- region.id
  if (is.null(region.id)) {
    numbers <- sort(unique(whole_file_ids(listing)))
    ids <- as_text(numbers)
    if (numbers[length(numbers)] - numbers[1] >= length(numbers) || numbers[1] > 1) {
      warn(
        "ids", "The file's ", counted(length(ids), "id"), " run from ", ids[1], " to ", ids[length(ids)],
        ", so they are not row numbers. The regions are put in increasing order, and any without links are missing. ",
        "Give `region.id` to match your data."
      )
    }
  }
  listw_from_listing(listing, rows_of_file_ids(listing, ids), ids, style, zero.policy, "read.dat2listw")
}

#' @rdname read.dat2listw
#' @export
write.sn2dat <- function(sn, file) {
  rows <- default_ids(length(check_link_table(sn)))
  links <- link_columns(sn)
  # Matlab lists a sparse matrix column by column.
  links <- writable_links(lapply(links, `[`, order(links$to)))
  write_bytes(core(wrap__format_gwt, "", links$positions, rows, links$values), file)
}
