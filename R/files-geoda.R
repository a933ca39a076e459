#' Read a table that GeoDa has exported
#'
#' Reads a text table with a line of column names, as [utils::read.csv()] does. Older versions of GeoDa put the numbers
#' of rows and columns on a line above the names. That line is recognised, and the table is checked against it.
#'
#' Commas, tabs or semicolons may part the fields. With semicolons, decimal commas are read too. Empty rows are skipped,
#' and a row with too few or too many fields is refused. See [read.gal()] for the forms of text that are read.
#'
#' @inheritParams read.gal
#' @param row.names (string, count, vector or NULL) The column that holds the row names, or the names themselves.
#' @param skip (count) The number of lines above the table.
#' @return A data frame.
#' @seealso [read.gal()] and [read.gwt2nb()] for GeoDa's weights.
#' @examples
#' path <- tempfile(fileext = ".txt")
#' writeLines(c("2,3", "POLYID,CRIME,INC", "1,15.7,19.5", "2,18.8,21.2"), path)
#' read.geoda(path)
#' @export
read.geoda <- function(file, row.names = NULL, skip = 0, encoding = NULL) {
  input <- read_text_input(file, encoding)
  listing <- checked_listing(core(wrap__decode_text, input$bytes), input, "line")
  text <- table_lines(listing, check_count(skip, 0))
  separators <- c(",", "\t", ";")
  separator <- separators[which.max(vapply(separators, function(mark) count_fields(text$lines[1], mark)[1], 0))][1]
  if (is.na(separator)) separator <- ","
  check_field_counts(listing, text, separator)
  decimal <- if (separator == ";" && any(grepl("(^|;) *-?[0-9]+,[0-9]+ *(;|$)", text$lines[-1]))) "," else "."
  table <- tryCatch(
    utils::read.csv(text = text$lines, sep = separator, dec = decimal, row.names = row.names),
    warning = identity, error = identity
  )
  if (inherits(table, "condition")) refuse_line(listing, 0, "the table cannot be read: ", conditionMessage(table))
  if (!is.null(text$rows) && text$rows != nrow(table)) {
    refuse_line(
      listing, text$count_line, "the count of rows is ", as_text(text$rows), ", but the table has ", nrow(table),
      ". The file is cut off, or the count is wrong."
    )
  }
  warn_of_stray_text(table, decimal)
  if (ncol(table) < 2) warn("one_column", "The table has only one column. Check `skip` and what parts the fields.")
  table
}

#' Warn of columns of numbers that a few cells, such as "N/A" or "1,200", have turned into text
#' @param table (data frame) What was read.
#' @param decimal (string) The decimal mark.
#' @noRd
warn_of_stray_text <- function(table, decimal) {
  for (name in names(Filter(is.character, table))) {
    cells <- trimws(table[[name]])
    given <- !is.na(cells) & nzchar(cells)
    stray <- which(given & is.na(decimal_numbers(if (decimal == ",") chartr(",.", ".,", cells) else cells)))
    if (length(stray) > 0 && length(stray) < sum(given) / 2) {
      warn(
        "text_column", "Column `", name, "` is read as text, because ", name_rows(stray[1]), " has \"",
        cells[stray[1]], "\". If it should hold numbers, mend such cells or leave them empty."
      )
    }
  }
}

#' The `lines` of a table with their `numbers`, and the `rows` that a `count_line` above it claims
#' @param listing (list) From `checked_listing()`, with the text as `utf8`.
#' @noRd
table_lines <- function(listing, skip) {
  connection <- rawConnection(listing$utf8)
  on.exit(close(connection))
  lines <- readLines(connection, warn = FALSE, encoding = "UTF-8")
  numbers <- which(seq_along(lines) > skip & grepl("[^,; \t\032]", lines))
  if (length(numbers) == 0) refuse_line(listing, skip + 1, "there is no table from here on. Check the file and `skip`.")
  counts <- first_match("^\\s*([0-9]+)\\s*[,;\t]\\s*[0-9]+[,;\\s]*$", lines[numbers[1]])
  if (length(counts) == 0 || !grepl("^[\" ]*[[:alpha:]]", lines[numbers[2]])) {
    return(list(lines = lines[numbers], numbers = numbers))
  }
  list(lines = lines[numbers[-1]], numbers = numbers[-1], rows = as.double(counts[2]), count_line = numbers[1])
}

#' The number of fields on each line; NA where a quoted field goes on to the next
#' @param lines (character) The lines.
#' @param separator (string) What parts the fields.
#' @noRd
count_fields <- function(lines, separator) {
  connection <- textConnection(lines, encoding = "bytes")
  on.exit(close(connection))
  suppressWarnings(utils::count.fields(connection, separator, "\"", comment.char = ""))
}

#' Refuse ragged rows and open quotes, which `read.csv()` would fill, wrap or swallow
#' @param text (list) From `table_lines()`.
#' @noRd
check_field_counts <- function(listing, text, separator) {
  in_quotes <- cumsum(nchar(gsub("[^\"]", "", text$lines))) %% 2 == 1
  if (in_quotes[length(in_quotes)]) {
    opened <- max(0, which(!in_quotes)) + 1
    refuse_line(listing, text$numbers[opened], "a quotation mark is never closed. Close it, or remove it.")
  }
  counts <- count_fields(text$lines, separator)
  rows <- counts[!is.na(counts)]
  if (rows[1] > 2 && grepl("^[^,;\t]*[,;\t]+$", text$lines[1])) {
    refuse_line(listing, text$numbers[1], "only the first column has a name. If this is a title, set `skip`.")
  }
  # As in read.csv(), a first column of row names needs no name of its own.
  if (rows[1] > 1 && all(rows[-1] == rows[1] + 1)) return(invisible())
  bad <- which(counts != rows[1])[1]
  if (!is.na(bad)) {
    refuse_line(
      listing, text$numbers[bad], "found ", counted(counts[bad], "field"), ", but line ", text$numbers[1], " names ",
      counted(rows[1], "column"), ". Mend the line, or set `skip` if the table starts further down."
    )
  }
}
