# Numbers as spreadsheets write them.

#' Cells with NA in place of the usual ways to write that a value is missing
#' @param cells (character) Trimmed cells.
#' @noRd
missing_as_na <- function(cells) {
  words <- "^(|#?n[/.]?a\\.?|<na>|nan|null|#null!|nil|none|missing|no data|\\\\N|[.?]|[-\u2013\u2014]+)$"
  replace(cells, grepl(words, cells, ignore.case = TRUE, perl = TRUE), NA)
}

#' Cells with plain digits and minus signs, and without spaces or apostrophes between the thousands
#' @noRd
plain_digits <- function(cells) {
  unusual <- which(nchar(cells, "bytes") > nchar(cells, "chars"))
  full_width <- intToUtf8(c(0xff0b, 0xff0c, 0xff0e, 0xff10:0xff19))
  cells[unusual] <- chartr(full_width, "+,.0123456789", sub("^[\u2212\u2013\uff0d]", "-", cells[unusual], perl = TRUE))
  gsub("(?<=[0-9])[\\h'\u2019](?=[0-9]{3}(?![0-9]))", "", cells, perl = TRUE)
}

#' Whether each cell is a number under a decimal mark
#' @param decimal (string) "." or ",". The other may lie between the thousands.
#' @noRd
reads_with <- function(cells, decimal) {
  grouped <- paste0("[1-9][0-9]{0,2}([", setdiff(c(".", ","), decimal), "][0-9]{3})+")
  fraction <- paste0("[", decimal, "][0-9]")
  pattern <- paste0("^[-+]?((", grouped, "|[0-9]+)(", fraction, "*)?|", fraction, "+)([eE][-+]?[0-9]+)?$")
  grepl(pattern, cells, perl = TRUE)
}

#' Whether each cell is a number under either decimal mark
#' @noRd
looks_numeric <- function(cells) {
  cells <- plain_digits(cells)
  reads_with(cells, ".") | reads_with(cells, ",")
}

#' The decimal mark that most cells of a column prove, or NULL
#' @noRd
evident_decimal <- function(cells) {
  cells <- plain_digits(cells[!is.na(cells)])
  point <- reads_with(cells, ".")
  comma <- reads_with(cells, ",")
  if (any(point != comma) && mean(point | comma) > 0.5) if (sum(point) >= sum(comma)) "." else ","
}

#' The decimal mark of a column; an error where the file leaves it in doubt
#' @param cells (character) From `plain_digits()`.
#' @param table (list) From `read_site_table()`.
#' @param name (string) The column.
#' @noRd
column_decimal <- function(cells, table, name) {
  marks <- table$marks
  proven <- marks$given %||% evident_decimal(cells)
  doubtful <- which(grepl("[.,]", cells) & looks_numeric(cells))
  if (!is.null(proven) || length(doubtful) == 0) return(proven %||% ".")
  # Every mark here has three digits after it, so only the other columns and the separator can tell what it is.
  used <- unique(gsub("[^.,]", "", cells[doubtful]))
  seen <- marks$seen %||% if (identical(used, ".") && !identical(marks$separator, ";")) "."
  # Coordinates with three decimals are often pasted into a table that has the other mark.
  if (length(seen) == 1 && (seen %in% used || length(doubtful) < sum(!is.na(cells)))) return(seen)
  abort(
    "file", "In column \"", name, "\", the mark in \"", cells[doubtful[1]], "\" on ", table$places[doubtful[1]],
    " could be a decimal mark, or lie between thousands. Set `decimal` to \".\" or \",\"."
  )
}

#' A column that must be numbers
#' @param column (count) Its place.
#' @noRd
numeric_column <- function(table, column) {
  cells <- table$data[[column]]
  name <- names(table$data)[column]
  if (!is.character(cells) && !is.factor(cells)) return(unname(as_variable(cells, name)))
  written <- missing_as_na(trimmed_cells(as_utf8_text(as.character(cells))))
  cells <- plain_digits(written)
  decimal <- column_decimal(cells, table, name)
  faulty <- which(!is.na(cells) & !reads_with(cells, decimal))
  if (length(faulty) > 0) {
    abort(
      "file", "Column \"", name, "\" must hold numbers, but has \"", strtrim(written[faulty[1]], 40), "\" on ",
      table$places[faulty[1]], if (length(faulty) > 1) paste(", and", counted(length(faulty) - 1, "more such cell")),
      if (looks_numeric(cells[faulty[1]])) paste0(". Its decimal mark is otherwise \"", decimal, "\""),
      ". Write a plain number there, or leave the cell empty."
    )
  }
  as.double(chartr(decimal, ".", gsub(setdiff(c(".", ","), decimal), "", cells, fixed = TRUE)))
}

#' A column as numbers or TRUE and FALSE where it plainly is that, and otherwise as text
#' @noRd
typed_column <- function(table, column) {
  cells <- table$data[[column]]
  given <- cells[!is.na(cells)]
  if (length(given) > 0 && all(given %in% c("TRUE", "FALSE", "True", "False", "true", "false"))) {
    return(as.logical(cells))
  }
  # Codes such as 01001 would lose their zero, and very long ones their last digits.
  if (any(grepl("^(0[0-9]+|[0-9]{16,})$", given)) || !all(looks_numeric(given))) return(cells)
  tryCatch(numeric_column(table, column), spautocor_error_file = function(error) cells)
}
