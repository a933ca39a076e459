#' Read and write ArcGIS's spatial weights files (SWM and DBF)
#'
#' `read_swm()` reads the binary `.swm` file that ArcGIS's tool "Generate Spatial Weights Matrix" makes, in its old and
#' its current format. The other functions read and write the dBASE table that ArcGIS converts such a file to and from.
#' That table has a field with the region's id, then `NID` with the neighbour's id, then `WEIGHT`.
#'
#' ArcGIS knows regions by a field of whole numbers, and does not keep the order of the layer. So give that field of
#' your data as `region.id`. Without it, `read_swm()` puts the regions in increasing order of their ids. A table has no
#' record for a region without neighbours, so `read.swmdbf2listw()` then takes every number from the lowest id to the
#' highest as a region, and warns.
#'
#' `read_swm_dbf()` is `read.swmdbf2listw()` with `style = "B"`, and `write_swm_dbf()` is another name for
#' `write.swmdbf()`. A broken file is refused, and the message gives the record and the cause.
#'
#' @param file,fn (string) The path. The readers also take a connection, and files of up to 2 GB.
#' @param region.id (vector or NULL) The ids of the regions, in the order of your data. To be written, they must be
#'   whole numbers.
#' @param style (string or NULL) A style of [nb2listw()]; `"B"` keeps the weights as they are. For `read_swm()`, `NULL`
#'   means `"W"` if the file says that it is row standardised, and `"B"` otherwise. For a table, `NULL` keeps the
#'   weights, marks the style as missing and warns, as in spdep.
#' @param zero.policy (flag or NULL) Allow regions with no neighbours; `NULL` means [get.ZeroPolicyOption()].
#' @param listw (weights) The weights to write.
#' @param ind (string) The name of the id field in your layer. dBASE allows ten characters.
#' @param sn (spatial.neighbour) Links, from [listw2sn()]. Their id field is named `ID`.
#' @return The readers return a `listw`. The writers return the table that they wrote, invisibly.
#' @concept Esri
#' @seealso [read.gal()], [read.gwt2nb()], [read.dat2listw()]
#' @examples
#' nc <- nc_sids()
#' path <- tempfile(fileext = ".dbf")
#' write.swmdbf(nb2listw(poly2nb(nc, row.names = nc$fips)), path, "FIPS")
#' read.swmdbf2listw(path, region.id = nc$fips, style = "W")
#' @export
read_swm <- function(file, region.id = NULL, style = NULL, zero.policy = NULL) {
  input <- read_input(file, binary = TRUE)
  listing <- swm_listing(checked_listing(core(wrap__parse_swm_weights, input$bytes), input, "record"))
  check_records(listing, listing$records)
  if (is.null(region.id)) {
    ids <- listing$ids[listing$records][order(listing$numbers[listing$records])]
    remedy <- "has no record of its own. Make the file again."
  } else {
    ids <- check_file_ids(listing, region.id)
    remedy <- "is not in `region.id`. Give the field that ArcGIS used as its unique id."
  }
  style <- style %||% if (listing$row_standardised) "W" else "B"
  listw_from_listing(listing, match_file_ids(listing, ids, remedy), ids, style, zero.policy, "read_swm")
}

#' The records of a .swm file as a listing, like that of a GAL file with values
#' @param swm (list) What the core has parsed.
#' @noRd
swm_listing <- function(swm) {
  n <- length(swm$ids)
  mentions <- c(swm$ids, swm$neighbours)
  places <- c(seq_len(n), rep.int(seq_len(n), swm$counts))
  first <- !duplicated(mentions)
  records <- match(swm$ids, mentions[first])
  c(swm[c("prefix", "unit", "values", "row_standardised")], list(
    n = n, header_line = 0, numbers = mentions[first], ids = as_text(mentions[first]), id_lines = places[first],
    records = records, record_lines = seq_len(n), from = rep.int(records, swm$counts),
    to = match(swm$neighbours, mentions[first]), link_lines = places[-seq_len(n)]
  ))
}

#' @rdname read_swm
#' @export
read.swmdbf2listw <- function(fn, region.id = NULL, style = NULL, zero.policy = NULL) {
  input <- read_input(fn, "fn", binary = TRUE)
  listing <- checked_listing(core(wrap__parse_dbf_weights, input$bytes), input, "record")
  ids <- region.id %||% spanned_ids(listing)
  listw_from_listing(listing, rows_of_file_ids(listing, ids), ids, style, zero.policy, "read.swmdbf2listw")
}

#' Every number from a file's lowest id to its highest, as text
#' @param listing (list) From `checked_listing()`.
#' @noRd
spanned_ids <- function(listing) {
  if (length(listing$ids) == 0) refuse_line(listing, 0, "there are no links. Give the ids as `region.id`.")
  ends <- range(whole_file_ids(listing))
  span <- paste(as_text(ends), collapse = " to ")
  if (diff(ends) > length(listing$ids) + 1e6) {
    refuse_line(listing, 0, "the ids run from ", span, ", with wide gaps. Give the ids as `region.id`.")
  }
  warn("ids", "`region.id` is not given, so the regions are taken to be all the numbers from ", span, ", in order.")
  as_text(seq(ends[1], ends[2]))
}

#' @rdname read_swm
#' @export
read_swm_dbf <- function(fn) {
  read.swmdbf2listw(fn, style = "B")
}

#' @rdname read_swm
#' @export
write.swmdbf <- function(listw, file, ind, region.id = attr(listw, "region.id")) {
  weights <- as_weights(listw)
  field <- dbf_field_name(ind)
  if (is.null(region.id)) warn("ids", "There is no `region.id`, so the row numbers are written.")
  links <- list(from = link_sources(weights), to = weights$targets + 1L, weights = weights$values)
  ids <- check_ids(region.id, weights$n, "region.id")
  invisible(write_link_dbf(links, ids, list(from = field, to = "NID", weight = "WEIGHT"), file))
}

#' @rdname read_swm
#' @export
write_swm_dbf <- write.swmdbf

#' @rdname read_swm
#' @export
write.sn2DBF <- function(sn, file) {
  ids <- check_link_table(sn)
  fields <- list(zeros = "Field1", from = "ID", to = "NID", weight = "weights")
  invisible(write_link_dbf(link_columns(sn), ids, fields, file))
}

#' The name of the id field, as dBASE can hold it
#' @noRd
dbf_field_name <- function(ind) {
  if (grepl("[^ -~]", check_string(ind), useBytes = TRUE) || toupper(ind) %in% c("NID", "WEIGHT")) {
    refuse("ind", "the name of a field in ASCII letters, other than NID and WEIGHT", ind)
  }
  field <- substr(ind, 1, 10)
  if (field != ind) warn("field", "dBASE allows ten characters, so the field is named \"", field, "\".")
  field
}

#' Write links as a dBASE table, and return that table
#' @param links (list) `from`, `to` and `weights`.
#' @param ids (vector) The region ids.
#' @param fields (list) The names of the fields: perhaps `zeros`, then `from`, `to` and `weight`.
#' @noRd
write_link_dbf <- function(links, ids, fields, file) {
  numbers <- decimal_numbers(as_text(ids))
  bad <- which(is.na(numbers) | numbers != round(numbers) | abs(numbers) > .Machine$integer.max | duplicated(numbers))
  if (length(bad) > 0) {
    abort(
      "ids", "ArcGIS needs a different whole number below 2^31 as the id of each region, unlike ", name_rows(bad, ids),
      ". Give the layer such a field, and use it as the region ids."
    )
  }
  numbers <- as.integer(numbers)
  table <- writable_links(links, "%.16e")
  write_bytes(core(wrap__format_dbf, fields, table$positions, as_text(numbers), table$values), check_string(file))
  columns <- list(zeros = integer(length(links$to)), from = numbers[links$from], to = numbers[links$to])
  list2DF(stats::setNames(c(columns, list(weight = links$weights))[names(fields)], unlist(fields)))
}
