# From the bytes of a spreadsheet's export to a table. data.table splits the fields; this finds where the table is.

table_separators <- c(",", ";", "\t", "|", " ")

#' Read a table of points
#' @return The `data`, the `places` of its rows in the file, and the decimal `marks` that are given and seen.
#' @noRd
read_site_table <- function(file, coordinates, encoding, decimal) {
  need_package("data.table", "to read a table")
  lines <- decoded_lines(file, encoding)
  header <- find_header(lines, coordinates)
  at <- vapply(coordinates, find_column, 0L, header$names, "coordinates")
  table <- without_notes(table_cells(lines, header), at)
  if (nrow(table$data) == 0) abort("file", "\"", basename(file), "\" has a header, but no rows below it.")
  table$marks <- list(
    given = decimal, seen = unique(unlist(lapply(table$data, evident_decimal))), separator = header$separator
  )
  for (column in seq_along(table$data)) {
    table$data[[column]] <- if (column %in% at) numeric_column(table, column) else typed_column(table, column)
  }
  names(table$data)[at] <- coordinates
  table
}

#' Text marked as UTF-8, whatever the locale
#' @param text (character) The text.
#' @noRd
as_utf8_text <- function(text) {
  unmarked <- Encoding(text) == "unknown" & validUTF8(text)
  if (any(unmarked)) Encoding(text[unmarked]) <- "UTF-8"
  enc2utf8(text)
}

#' The lines of a file, in UTF-8
#' @noRd
decoded_lines <- function(file, encoding) {
  bytes <- rethrow(suppressWarnings(readBin(file, "raw", file.size(file))), "file", "The file cannot be opened")
  if (identical(bytes[1:4], as.raw(c(0x50, 0x4b, 3, 4))) || identical(bytes[1:2], as.raw(c(0xd0, 0xcf)))) {
    refuse_workbook(file)
  }
  wide <- wide_encoding(bytes)
  if (is.null(wide) && is.null(encoding)) bytes <- bytes[bytes != 0]
  # Windows-1252 leaves five bytes undefined, and Latin-1 none.
  for (from in encoding %||% c(wide, "UTF-8", "CP1252", "latin1")) {
    text <- tryCatch(iconv(list(bytes), from, "UTF-8"), error = function(error) NA)
    if (!is.na(text) && validUTF8(text)) {
      text <- gsub("\r\n?", "\n", gsub("[\ufeff\u200b\u001a]", "", as_utf8_text(text), perl = TRUE), perl = TRUE)
      return(strsplit(text, "\n", fixed = TRUE)[[1]])
    }
  }
  abort(
    "file", "\"", basename(file), "\" is not text in ", encoding %||% "UTF-8, UTF-16 or Windows-1252",
    ". Save it as CSV, or set `encoding` to one of iconvlist()."
  )
}

#' Which UTF-16 a file is in, by its byte order mark or by where its zero bytes fall; NULL if neither
#' @param bytes (raw) The file.
#' @noRd
wide_encoding <- function(bytes) {
  if (identical(bytes[1:2], as.raw(c(0xff, 0xfe)))) return("UTF-16LE")
  if (identical(bytes[1:2], as.raw(c(0xfe, 0xff)))) return("UTF-16BE")
  zeros <- which(utils::head(bytes, 1000) == 0)
  if (length(zeros) > 0.1 * min(length(bytes), 1000)) if (mean(zeros %% 2) < 0.5) "UTF-16LE" else "UTF-16BE"
}

#' Cells without the spaces round them, no-break spaces included
#' @param cells (character) The cells.
#' @noRd
trimmed_cells <- function(cells) {
  trimws(cells, whitespace = "[\\h\\v]")
}

#' The fields of one line
#' @param line,separator (string) The line, and what lies between its fields.
#' @noRd
line_fields <- function(line, separator) {
  if (separator == " ") separator <- ""
  trimmed_cells(suppressWarnings(
    scan(text = line, what = "", sep = separator, quote = "\"", na.strings = character(), quiet = TRUE)
  ))
}

#' The `line` that names both coordinates, with its `separator` and the `names` in it
#' @noRd
find_header <- function(lines, coordinates) {
  top <- utils::head(grep("\\S", lines), 200)
  if (length(top) == 0) abort("file", "The file is empty.")
  trials <- expand.grid(separator = table_separators, line = top, stringsAsFactors = FALSE)
  # A title may mention both coordinates among its words, so spaces are tried last.
  trials <- trials[order(trials$separator == " "), ]
  widths <- integer(nrow(trials))
  for (i in seq_len(nrow(trials))) {
    names <- sub("^#\\s*", "", line_fields(lines[trials$line[i]], trials$separator[i]))
    found <- lapply(coordinates, matching_columns, names)
    if (all(lengths(found) > 0) && !identical(found[[1]], found[[2]])) {
      return(list(line = trials$line[i], separator = trials$separator[i], names = names))
    }
    widths[i] <- sum(nzchar(names))
  }
  if (any(widths[trials$separator != " "] > 1)) widths[trials$separator == " "] <- 0
  best <- which.max(widths >= 0.7 * max(widths))
  names <- line_fields(lines[trials$line[best]], trials$separator[best])
  absent <- Find(function(name) length(matching_columns(name, names)) == 0, coordinates) %||% coordinates[2]
  refuse_column(absent, names, "coordinates")
}

#' The cells below the header as text in `data`, with the `places` of their rows
#' @param header (list) From `find_header()`.
#' @noRd
table_cells <- function(lines, header) {
  body <- lines[-seq_len(header$line)]
  marks <- nchar(body, "bytes") - nchar(gsub(header$separator, "", body, fixed = TRUE), "bytes")
  # fread() judges the width from a sample of lines, so its first line is made as wide as any.
  first <- paste0("V", seq_len(max(marks + 1, length(header$names))), collapse = header$separator)
  unreadable <- function(condition) {
    abort("file", "The table cannot be read. Is a quotation mark left open? ", conditionMessage(condition))
  }
  said <- NULL
  cells <- withCallingHandlers(
    tryCatch(error = unreadable, data.table::fread(
      text = paste0(paste(c(first, body), collapse = "\n"), "\n"), sep = header$separator, header = TRUE, skip = 0,
      fill = TRUE, colClasses = "character", na.strings = NULL, encoding = "UTF-8", data.table = FALSE,
      showProgress = FALSE, nThread = 1
    )),
    warning = function(warning) {
      said <<- warning
      invokeRestart("muffleWarning")
    }
  )
  if (!is.null(said) && !grepl("resolved improper quoting", conditionMessage(said))) unreadable(said)
  cells[] <- lapply(cells, function(column) replace(column, is.na(column), ""))
  breaks <- Reduce(`+`, lapply(cells, function(column) nchar(gsub("[^\n]+", "", column))))
  places <- paste("line", header$line + seq_along(breaks) + cumsum(breaks) - breaks)
  check_no_swallowed_rows(cells, breaks > 0 | Reduce(`|`, lapply(cells, startsWith, "\"")), places, header)
  cells[] <- lapply(cells, function(column) gsub("\"\"", "\"", trimmed_cells(column), fixed = TRUE))
  numbered <- all(grepl("^(\"[0-9]+\"|$)", body))
  list(data = under_header(cells, header$names, places, numbered), places = places)
}

#' Refuse a cell that holds whole rows, as it does after a stray quotation mark
#' @param suspect (logical) The rows with a line break inside a cell, or a quotation mark that fread() left in place.
#' @noRd
check_no_swallowed_rows <- function(cells, suspect, places, header) {
  for (row in which(suspect)) {
    inner <- unlist(strsplit(vapply(cells, `[`, "", row), "\n", fixed = TRUE))
    fields <- strsplit(inner, header$separator, fixed = TRUE)
    if (any(vapply(fields, function(field) sum(looks_numeric(field)) >= 2, NA))) {
      abort("file", "A quotation mark on ", places[row], " is not closed, so it hides what follows. Remove it.")
    }
  }
}

#' Cells under their names. A row with more cells than names is refused, since its values may have shifted.
#' @param cells (data frame) Text.
#' @param names (character) The header.
#' @param numbered (flag) Whether the first column may be row numbers, to which `write.table()` gives no name.
#' @noRd
under_header <- function(cells, names, places, numbered) {
  filled <- as.matrix(cells) != ""
  width <- max(which(nzchar(names)))
  beyond <- rowSums(filled[, -seq_along(names), drop = FALSE]) > 0
  if (numbered && any(beyond) && !any(filled[, -seq_len(length(names) + 1)])) {
    return(stats::setNames(cells[1 + seq_along(names)], names))
  }
  if (any(beyond)) {
    abort(
      "file", "There are more cells on ", places[beyond][1], " than the ", width, " names in the header. ",
      "Put quotation marks round any cell that holds the separator, or name every column."
    )
  }
  kept <- which(nzchar(names) | colSums(filled)[seq_along(names)] > 0)
  stats::setNames(cells[kept], ifelse(nzchar(names), names, paste0("V", seq_along(names)))[kept])
}

#' A table without empty rows, repeated headers, comments, and rows of units, notes or totals at its ends
#' @param at (integer) The columns of the coordinates.
#' @noRd
without_notes <- function(table, at) {
  cells <- table$data
  filled <- rowSums(as.matrix(cells) != "")
  x <- cells[[at[1]]]
  y <- cells[[at[2]]]
  blank <- filled == 0 | (x == names(cells)[at[1]] & y == names(cells)[at[2]])
  numbers <- Reduce(`+`, lapply(cells, looks_numeric))
  placed <- grepl("[0-9]", x) & grepl("[0-9]", y)
  total <- grepl("^(grand )?(totals?|sum|mean|average):?$", cells[[1]], ignore.case = TRUE)
  outside <- cumsum(placed & !total) == 0 | rev(cumsum(rev(placed & !total))) == 0
  note <- !blank & ((outside & (numbers == 0 | total)) | (!placed & startsWith(cells[[1]], "#") & numbers == 0))
  if (!any(placed)) note[] <- FALSE
  if (any(note)) inform("rows", "Skipped as units, notes or totals: ", enumerate(table$places[note]), ".")
  kept <- !blank & !note
  list(data = list2DF(lapply(cells, function(column) missing_as_na(column[kept]))), places = table$places[kept])
}
