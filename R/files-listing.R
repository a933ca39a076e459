# What the GAL and GWT files share.

#' Read and parse a weights file
#' @param file (string or connection) The file.
#' @param is_gal (flag) GAL or GWT.
#' @param encoding (string or NULL) A legacy code page.
#' @return The core's listing, with the `prefix` of its messages.
#' @noRd
read_listing <- function(file, is_gal, encoding) {
  from_connection <- !missing(file) && inherits(file, "connection")
  path <- if (from_connection) summary(file)$description else check_string(file)
  fail <- function(condition) abort("file", "\"", path, "\" cannot be read: ", conditionMessage(condition))
  if (!from_connection && (!file.exists(path) || dir.exists(path))) {
    abort("file", "There is no file \"", path, "\". Check the name and the working directory, ", getwd(), ".")
  }
  bytes <- tryCatch(
    if (from_connection) charToRaw(paste(readLines(file, warn = FALSE), collapse = "\n")) else read_bytes(path),
    warning = identity, error = identity
  )
  if (inherits(bytes, "condition")) fail(bytes)
  if (!is.null(encoding)) bytes <- to_utf8(bytes, check_string(encoding))
  prefix <- paste0("In \"", path, "\", ")
  c(core(wrap__parse_weights_file, bytes, is_gal, prefix = prefix), prefix = prefix)
}

#' All of a file, which may be compressed, up to 2 GB
#' @param path (string) The file.
#' @noRd
read_bytes <- function(path) {
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  chunks <- list(raw())
  size <- max(file.size(path), 2^16)
  while (length(chunk <- readBin(connection, "raw", min(size * length(chunks), 2^27))) > 0) {
    chunks <- c(chunks, list(chunk))
    if (sum(as.double(lengths(chunks))) >= 2^31) stop("it is larger than the limit of 2 GB.")
  }
  if (length(chunks) == 2) chunks[[2]] else unlist(chunks)
}

#' Bytes in a code page, as UTF-8
#' @param bytes (raw) The text.
#' @param encoding (string) The code page.
#' @noRd
to_utf8 <- function(bytes, encoding) {
  text <- rethrow(iconv(list(bytes), encoding, "UTF-8"), "file", "`encoding` does not fit the file")
  if (is.na(text)) abort("file", "The file is not in the encoding \"", encoding, "\". Name another.")
  charToRaw(text)
}

#' Refuse a file at a line
#' @param listing (list) From `read_listing()`.
#' @param line (count) The line.
#' @param ... (character) The cause and the way out.
#' @noRd
refuse_line <- function(listing, line, ...) {
  abort("file", listing$prefix, "line ", line, ": ", ...)
}

#' The row of each of a file's ids
#'
#' Ids match as text. Those that do not then match as numbers, so that "01001" finds 1001, and "1e+05" finds 100000.
#' @param ids (vector) The region ids.
#' @param remedy (string) What to do about an id that is not among them.
#' @noRd
match_file_ids <- function(listing, ids, remedy) {
  rows <- if (is.numeric(ids)) rep(NA_integer_, length(listing$ids)) else match(listing$ids, as.character(ids))
  if (anyNA(rows)) {
    numbers <- if (is.numeric(ids)) as.double(ids) else decimal_numbers(as.character(ids))
    numbers[numbers %in% numbers[duplicated(numbers)]] <- NA
    rows[is.na(rows)] <- match(decimal_numbers(listing$ids[is.na(rows)]), numbers, incomparables = NA)
  }
  unknown <- which(is.na(rows))[1]
  if (!is.na(unknown)) {
    refuse_line(listing, listing$id_lines[unknown], "the id \"", listing$ids[unknown], "\" ", remedy)
  }
  rows
}

#' Text as numbers, where a double holds them exactly enough to tell them apart
#' @param text (character) The ids.
#' @noRd
decimal_numbers <- function(text) {
  numbers <- suppressWarnings(as.double(text))
  replace(numbers, !is.finite(numbers) | abs(numbers) >= 2^53 | grepl("x", text, ignore.case = TRUE), NA)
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
    gsub("[[:space:]]", "_", check_string(given %||% remembered, name))
  }
  enc2utf8(paste("0", as_text(n), field(shpfile, "shpfile"), field(ind, "ind")))
}

#' Region ids as a file can hold them
#' @param ids (vector) The ids.
#' @noRd
writable_ids <- function(ids) {
  text <- enc2utf8(as_text(check_ids(ids, length(ids), "region.id")))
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

#' Write a file whole, or leave it as it was
#' @param bytes (raw) The contents.
#' @param file (string) The path; "" means the console.
#' @noRd
write_bytes <- function(bytes, file) {
  force(bytes)
  if (!missing(file) && identical(file, "")) return(cat(rawToChar(bytes)))
  path <- enc2utf8(path.expand(check_string(file)))
  invisible(core(wrap__write_file, path, bytes, prefix = paste0("\"", path, "\" cannot be written: ")))
}
