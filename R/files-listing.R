# What the weights files share: a listing of links between ids, which are matched to regions.

#' Read and parse a text file of weights
#' @param file (string or connection) The file.
#' @param format (string) "gal", "gwt" or "dat".
#' @param encoding (string or NULL) A legacy code page.
#' @noRd
read_listing <- function(file, format, encoding) {
  input <- read_text_input(file, encoding)
  checked_listing(core(wrap__parse_text_weights, input$bytes, format), input, "line")
}

#' What the core has parsed, unless it found a fault
#' @param parsed (list) The core's result.
#' @param input (list) From `read_input()`.
#' @param unit (string) What the places in the file are: "line" or "record".
#' @return `parsed`, with the `prefix` and the `unit` of its messages.
#' @noRd
checked_listing <- function(parsed, input, unit) {
  listing <- c(parsed, list(prefix = input$prefix, unit = unit))
  if (!is.null(listing[["fault"]])) refuse_line(listing, listing$place, listing$fault, ".")
  listing
}

#' Refuse a file at a line
#' @param listing (list) From `read_listing()`.
#' @param line (count) The line or record; zero for the header of a binary file.
#' @param ... (character) The cause and the way out.
#' @noRd
refuse_line <- function(listing, line, ...) {
  abort("file", listing$prefix, if (line > 0) paste0(listing$unit, " ", as_text(line), ": "), ...)
}

#' The row of each of a file's ids
#'
#' Ids match as text. Those that do not then match as numbers, so that "01001" finds 1001, and "1e+05" finds 100000.
#' @param ids (vector) The region ids.
#' @param remedy (string) What to do about an id that is not among them.
#' @noRd
match_file_ids <- function(listing, ids, remedy) {
  by_text <- !is.numeric(ids) || inherits(ids, "integer64")
  rows <- if (by_text) match(listing$ids, utf8_text(as.character(ids))) else rep(NA_integer_, length(listing$ids))
  if (anyNA(rows)) {
    numbers <- if (by_text) decimal_numbers(as.character(ids)) else as.double(ids)
    numbers[numbers %in% numbers[duplicated(numbers)]] <- NA
    rows[is.na(rows)] <- match(decimal_numbers(listing$ids[is.na(rows)]), numbers, incomparables = NA)
  }
  unknown <- which(is.na(rows))[1]
  if (!is.na(unknown)) {
    refuse_line(listing, listing$id_lines[unknown], "the id \"", listing$ids[unknown], "\" ", remedy)
  }
  rows
}

#' The row of each of a file's ids, where the file does not say how many regions there are
#' @noRd
rows_of_file_ids <- function(listing, ids) {
  if (length(ids) == 0) refuse("region.id", "the ids of the regions", ids)
  match_file_ids(listing, check_ids(ids, length(ids), "region.id"), "is not in `region.id`. Give all the file's ids.")
}

#' A file's ids, which must be whole numbers
#' @noRd
whole_file_ids <- function(listing) {
  numbers <- decimal_numbers(listing$ids)
  bad <- which(is.na(numbers) | numbers != round(numbers))[1]
  if (!is.na(bad)) {
    refuse_line(
      listing, listing$id_lines[bad], "the id \"", listing$ids[bad], "\" is not a whole number. ",
      "Mend it, or give the file's ids as `region.id`."
    )
  }
  numbers
}

#' Text as numbers, where a double holds them exactly enough to tell them apart
#' @param text (character) The ids.
#' @noRd
decimal_numbers <- function(text) {
  numbers <- suppressWarnings(as.double(replace(text, grepl("[^-+.0-9eE ]", text, perl = TRUE, useBytes = TRUE), NA)))
  replace(numbers, !is.finite(numbers) | abs(numbers) >= 2^53, NA)
}

#' Region ids for a file
#' @param region.id (vector) The ids that the user gave.
#' @noRd
check_file_ids <- function(listing, region.id) {
  if (is.atomic(region.id) && length(region.id) != listing$n) {
    refuse_line(
      listing, listing$header_line, "the header gives ", listing$n, " regions, but `region.id` has ", length(region.id),
      ". Give one id for each region of the file."
    )
  }
  check_ids(region.id, listing$n, "region.id")
}

#' The flat graph of a file, and the `origins` of its links
#' @param rows (integer) From `match_file_ids()`.
#' @noRd
file_graph <- function(listing, rows) {
  from <- rows[listing$from]
  to <- rows[listing$to]
  withCallingHandlers(graph_from_links(listing$n, from, to), spautocor_error_weights = function(error) {
    link <- anyDuplicated(complex(real = from, imaginary = to))
    ends <- listing$ids[c(listing$from[link], listing$to[link])]
    refuse_line(
      listing, listing$link_lines[link], "the link from \"", ends[1], "\" to \"", ends[2], "\" is repeated. Remove one."
    )
  })
}

#' The layer and id variable of a file's header
#' @noRd
header_source <- function(listing) {
  list(shpfile = as.character(listing$source)[1], ind = as.character(listing$source)[2])
}

#' A header in the new style
#' @param object (any) Neighbours or links, perhaps with the header that they were read with.
#' @param n (count) The number of regions.
#' @param shpfile,ind (string or NULL) The layer and the id variable.
#' @noRd
new_header <- function(object, n, shpfile, ind) {
  geoda <- attr(object, "GeoDa")
  field <- function(given, name) {
    remembered <- if (is.list(geoda) && is_string(geoda[[name]])) geoda[[name]] else "unknown"
    text <- utf8_text(check_string(given %||% remembered, name))
    if (!validUTF8(text)) abort("argument", "`", name, "` is not valid text. Mend its encoding.")
    gsub("[[:space:]]", "_", text)
  }
  enc2utf8(paste("0", as_text(n), field(shpfile, "shpfile"), field(ind, "ind")))
}

#' Region ids as a file can hold them
#' @param ids (vector) The ids.
#' @noRd
writable_ids <- function(ids) {
  text <- utf8_text(as_text(check_ids(ids, length(ids), "region.id")))
  bad <- which(!validUTF8(text))
  if (length(bad) == 0) bad <- which(!nzchar(text) | grepl("[\\h\\v]", text, perl = TRUE))
  if (length(bad) > 0) {
    abort(
      "ids", "The id of ", name_rows(bad, ids), " is empty, has a space or is not valid text, so the file cannot ",
      "hold it. Change the ids, or write row numbers instead."
    )
  }
  text
}

#' The table of links that the core writes
#' @param links (list) `from`, `to` and `weights`.
#' @param digits (string) The format of a weight.
#' @return The `positions` of each link's ends and value, from zero, and the distinct `values` as text.
#' @noRd
writable_links <- function(links, digits = "%.15g") {
  # Formatting is the slow step, and most weights repeat.
  weights <- unique(links$weights)
  positions <- list(from = links$from, to = links$to, value = match(links$weights, weights))
  list(positions = lapply(positions, function(at) as.integer(at) - 1L), values = sprintf(digits, as.double(weights)))
}

#' Weights from the links of a file
#' @param rows (integer) From `match_file_ids()`.
#' @param ids (vector) The region ids.
#' @param reader (string) The function that the user called.
#' @noRd
listw_from_listing <- function(listing, rows, ids, style, zero.policy, reader) {
  listing$n <- length(ids)
  built <- file_graph(listing, rows)
  links <- list(link_sources(built$graph), built$graph$targets + 1L, listing$values[built$origins])
  # The call has no arguments, so that the same weights compare equal however they were read.
  listw <- listw_from_links(links, ids, style, zero.policy, FALSE, call(reader))
  attr(listw$neighbours, "call") <- NULL
  listw
}
