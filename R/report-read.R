#' Read sites from a spreadsheet's CSV or a GIS file
#'
#' Reads a table of points as people really save it, or any vector file that sf reads, such as a GeoPackage or a
#' shapefile. It either reads every row, or stops with a message that names the cause.
#'
#' A file whose name ends in `.csv`, `.tsv`, `.tab`, `.txt` or `.dat` is a table, and is read with data.table.
#'
#' - The columns may be separated by commas, semicolons, tabs, bars or spaces.
#' - The text may be in UTF-8, UTF-16 or Windows-1252. Name any other code page in `encoding`.
#' - The header is the first line that names both `coordinates`. Titles above it and empty rows are skipped. A row of
#'   units below it, and notes or a total at the end, are skipped with a message.
#' - Column names match whatever their letter case, spaces and punctuation. `"lon"` and `"lat"` also match
#'   `Longitude`, `long`, `lng` and `Latitude`.
#' - Numbers may have a decimal comma, and marks between the thousands. Where the file does not show whether `1,234`
#'   is about one or about a thousand, you are asked to set `decimal`.
#' - An empty cell, `NA`, `N/A`, `#N/A`, `null`, a dash and the like are missing values. Other text among the
#'   coordinates or in the variable, such as `<0.5`, is an error that gives its line.
#'
#' @section The report:
#' The package has an R Markdown template that goes from such a file to tests, a cluster map, a variogram and a
#' corrected mean. Start one with `rmarkdown::draft("report.Rmd", "report", package = "spautocor")`, set the file and
#' the variable at its top, and knit it.
#'
#' @param file (string) The path of the file.
#' @param variable (string or NULL) The column to study, or an expression in the columns, such as `"log(zinc)"`.
#' @param coordinates (character) For a table, the names of its x and y columns, in that order.
#' @param encoding (string or NULL) For a table, its code page, such as `"CP1250"`; see [iconvlist()].
#' @param decimal (string or NULL) The decimal mark, `"."` or `","`. By default it is found from the numbers.
#' @return A data frame for a table, and otherwise an sf object. The coordinates and the variable are numeric columns
#'   under the names that you gave. Rows with missing values are kept.
#' @seealso [autocor_check()] and [local_clusters()] are the usual next steps. [read.gal()] reads a file of neighbours.
#' @concept CSV
#' @concept import
#' @concept report
#' @examples
#' if (requireNamespace("data.table", quietly = TRUE)) {
#'   file <- tempfile(fileext = ".csv")
#'   writeLines(
#'     c("Soil survey", "Plot;Longitude;Latitude;Zinc", "A;5,75;50,99;1022", "B;5,76;50,98;N/A"), file
#'   )
#'   read_sites(file, "zinc")
#' }
#' @export
read_sites <- function(file, variable = NULL, coordinates = c("lon", "lat"), encoding = NULL, decimal = NULL) {
  file <- check_string(file)
  if (!is.null(variable)) variable <- check_string(variable)
  if (!is.null(encoding)) encoding <- check_string(encoding)
  if (!is.null(decimal)) decimal <- check_choice(decimal, c(".", ","))
  if (!file.exists(file)) abort("file", "There is no file \"", file, "\". The working folder is \"", getwd(), "\".")
  if (grepl("\\.(xlsx?|xlsm|ods)$", file, ignore.case = TRUE)) refuse_workbook(file)
  table <- if (grepl("\\.(csv|tsv|tab|txt|dat)$", file, ignore.case = TRUE) && !dir.exists(file)) {
    read_site_table(file, check_coordinate_names(coordinates), encoding, decimal)
  } else {
    read_site_layer(file, decimal)
  }
  if (is.null(variable)) table$data else with_site_variable(table, variable, parent.frame())
}

#' The error for a spreadsheet's own format
#' @noRd
refuse_workbook <- function(file) {
  abort("file", "\"", basename(file), "\" is a workbook or an archive, not text. Save the sheet as CSV.")
}

#' The names of two different coordinate columns
#' @noRd
check_coordinate_names <- function(coordinates) {
  names <- if (is.list(coordinates)) unlist(coordinates) else coordinates
  if (!is.character(names) || length(names) != 2 || !all(vapply(names, is_string, NA)) || names[1] == names[2]) {
    refuse("coordinates", "the names of two columns, such as c(\"lon\", \"lat\")", coordinates)
  }
  if (identical(column_key(names), c("lat", "lon"))) {
    warn("order", "`coordinates` gives latitude first, but x must come before y. Put longitude first.")
  }
  as.vector(names)
}

#' Read a vector file, as `read_site_table()` reads a table
#' @noRd
read_site_layer <- function(file, decimal) {
  need_package("sf", "to read a file that is not a CSV")
  layer <- rethrow(sf::st_read(file, quiet = TRUE), "file", paste0("\"", basename(file), "\" cannot be read"))
  if (!inherits(layer, "sf")) {
    abort("file", "\"", basename(file), "\" has no geometry. If it is a table of coordinates, save it as a .csv file.")
  }
  list(data = layer, places = paste("row", seq_len(nrow(layer))), marks = list(given = decimal))
}

#' A column's name without what people vary in it
#' @param names (character) The names.
#' @noRd
column_key <- function(names) {
  keys <- gsub("[^\\p{L}\\p{N}]", "", tolower(as_utf8_text(names)), perl = TRUE)
  sub("^(longitude|long|lng)$", "lon", sub("^latitude$", "lat", keys))
}

#' The columns that answer to a name: exactly, or else loosely, or else without a unit in brackets
#' @param name (string) The name.
#' @param columns (character) The names in the file.
#' @param loosely (flag) Whether to go beyond letter case. An expression such as `a - b` must not match a column `ab`.
#' @noRd
matching_columns <- function(name, columns, loosely = TRUE) {
  name <- as_utf8_text(name)
  key <- if (loosely) column_key else tolower
  bare <- sub("\\s*[[(].*[])]$", "", columns)
  found <- list(which(columns == name), which(key(columns) == key(name)), which(key(bare) == key(name)))
  Find(length, found[seq_len(if (nzchar(key(name))) 3 else 1)]) %||% integer()
}

#' The one column that answers to a name
#' @param role (string) The argument that gave the name.
#' @noRd
find_column <- function(name, columns, role) {
  found <- matching_columns(name, columns)
  if (length(found) == 0) refuse_column(name, columns, role)
  if (length(found) > 1) {
    abort("file", "Columns ", enumerate(found), " all answer to \"", name, "\". Rename all but one in the file.")
  }
  found
}

#' The error for a column that is not there
#' @noRd
refuse_column <- function(name, columns, role) {
  shown <- paste0("\"", strtrim(utils::head(columns, 40), 60), "\"", collapse = ", ")
  abort(
    "file", "The file has no column \"", name, "\". Its columns are ", shown, if (length(columns) > 40) " and more",
    ". Set `", role, "` to match."
  )
}

#' The data, with the variable as a column of numbers
#' @param table (list) From `read_site_table()`.
#' @param scope (environment) Where an expression finds its functions.
#' @noRd
with_site_variable <- function(table, variable, scope) {
  data <- table$data
  code <- tryCatch(str2lang(variable), error = function(error) NULL)
  if (is.call(code) && length(matching_columns(variable, names(data), loosely = FALSE)) == 0) {
    data[[variable]] <- evaluated_variable(table, variable, code, scope)
  } else {
    column <- find_column(variable, names(data), "variable")
    data[[column]] <- numeric_column(table, column)
    names(data)[column] <- variable
  }
  codes <- intersect(c(-999, -9999, -99999), data[[variable]])
  if (length(codes) > 0) {
    warn(
      "missing", "\"", variable, "\" is ", codes[1], " on ", table$places[match(codes[1], data[[variable]])],
      ". If that stands for a missing value, empty those cells: it has been read as a number."
    )
  }
  data
}

#' The value of an expression in the columns
#' @param code (call) The expression.
#' @noRd
evaluated_variable <- function(table, variable, code, scope) {
  column_of <- function(name) {
    known <- exists(name, scope) && !is.function(get(name, scope))
    if (known && length(matching_columns(name, names(table$data))) == 0) return(get(name, scope))
    column <- find_column(name, names(table$data), "variable")
    cells <- table$data[[column]]
    if (is.character(cells) && mean(looks_numeric(cells[!is.na(cells)])) > 0.5) numeric_column(table, column) else cells
  }
  columns <- lapply(stats::setNames(nm = all.vars(code)), column_of)
  values <- rethrow(eval(code, columns, scope), "argument", paste0("The variable \"", variable, "\" has no value"))
  values <- as_variable(values, "variable")
  check_site_values(values, nrow(table$data), "variable")
  unname(values)
}
