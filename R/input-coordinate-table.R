# Coordinates that come as the columns of a data frame.

#' The coordinates in a data frame. Labels may follow them.
#' @param table,name (data frame, string) The argument, and its name.
#' @noRd
table_coordinates <- function(table, name) {
  columns <- lapply(unclass(plain_table(table)), plain_numbers)
  is_label <- function(column) is_text(column) && all(is.na(text_numbers(column)))
  first_label <- Position(is_label, columns, nomatch = 0)
  if (first_label > 2) {
    warn(
      "columns", "Only the columns of `", name, "` before \"", names(columns)[first_label],
      "\" are taken as coordinates. Give those alone, to be sure."
    )
    columns <- columns[seq_len(first_label - 1)]
  }
  for (index in seq_along(columns)) check_coordinate_column(columns[[index]], names(columns)[index], name)
  if (length(columns) == 0) abort("geometry", "`", name, "` has no column. Give one for each coordinate.")
  lengths <- vapply(columns, unit_length, 0)
  metres <- if (anyNA(lengths)) NA_real_ else lengths[[1]]
  if (!is.na(metres)) columns <- Map(function(column, length) unclass(column) * (length / metres), columns, lengths)
  coords <- rethrow(do.call(cbind, lapply(columns, unclass)), "geometry", paste0("`", name, "` is damaged"))
  storage.mode(coords) <- "double"
  rownames(coords) <- given_row_names(table)
  structure(coords, metres = if (!is.na(metres)) metres)
}

#' Whether a column holds text
#' @param column (any) The column.
#' @noRd
is_text <- function(column) {
  is.character(column) || is.factor(column)
}

#' The number in each cell of text, or NA
#' @param column (character or factor) The cells.
#' @noRd
text_numbers <- function(column) {
  suppressWarnings(as.double(iconv(as.character(column), to = "ASCII", sub = "?")))
}

#' Refuse a column of coordinates that is not numeric, naming the first cell that is not a number
#' @param column (any) The column.
#' @param label,name (string) Its name, and that of the argument.
#' @noRd
check_coordinate_column <- function(column, label, name) {
  if (is.numeric(column) || (is.logical(column) && all(is.na(column)))) return(invisible())
  place <- paste0("Column \"", label, "\" of `", name, "`")
  if (!is_text(column)) abort("geometry", place, " is ", describe(column), ". Give only numeric coordinates.")
  row <- which(is.na(text_numbers(column)) & !is.na(column))[1]
  if (is.na(row)) abort("geometry", place, " holds numbers as text. Convert it with as.numeric(as.character()).")
  abort(
    "geometry", place, " has the text \"", as.character(column[row]), "\" in row ", row,
    ", but coordinates must be numbers. Mend that cell, or leave the column out."
  )
}
