# Between files and bytes, in any locale.

#' Read a file or a connection
#' @param file (string or connection) The file.
#' @param name (string) The argument.
#' @param binary (flag) Whether a connection holds bytes rather than lines.
#' @return The `bytes`, and the `prefix` of messages about them.
#' @noRd
read_input <- function(file, name = "file", binary = FALSE) {
  from_connection <- !missing(file) && inherits(file, "connection")
  shown <- if (from_connection) summary(file)$description else check_string(file, name)
  path <- native_path(shown)
  if (!from_connection && (!file.exists(path) || dir.exists(path))) {
    abort("file", "There is no file \"", shown, "\". Check the name and the working directory, ", getwd(), ".")
  }
  bytes <- tryCatch(
    if (from_connection) connection_bytes(file, binary) else read_bytes(path),
    warning = identity, error = identity
  )
  if (inherits(bytes, "condition")) abort("file", "\"", shown, "\" cannot be read: ", conditionMessage(bytes))
  list(bytes = bytes, prefix = paste0("In \"", shown, "\", "))
}

#' Read a file that must be text
#' @param encoding (string or NULL) A legacy code page.
#' @noRd
read_text_input <- function(file, encoding) {
  input <- read_input(file)
  kind <- binary_kind(input$bytes)
  if (!is.null(kind)) abort("file", input$prefix, "there is no text to read. The file is ", kind, ".")
  if (!is.null(encoding)) input$bytes <- to_utf8(input$bytes, check_string(encoding))
  input
}

#' What a binary file is and how to read it, or NULL for any other file
#' @param bytes (raw) The file.
#' @noRd
binary_kind <- function(bytes) {
  start <- as.integer(bytes[seq_len(min(length(bytes), 8192))])
  if (!0L %in% start) return(NULL)
  begins <- function(...) identical(start[seq_along(c(...))], as.integer(c(...)))
  # After its line of text, a .swm file has a count, and then a flag of four bytes.
  line <- start[seq_len(match(10L, start, 0L))]
  flag <- start[length(line) + 5:8]
  if (isTRUE(all(utf8ToInt(";") %in% line, line != 0, flag <= c(1, 0, 0, 0)))) {
    "ArcGIS's binary spatial weights matrix (.swm): read it with read_swm()"
  } else if (start[1] %in% c(0x03, 0x83)) {
    "a binary dBASE table (.dbf): if it holds weights, read it with read.swmdbf2listw()"
  } else if (any(begins(0, 0, 0x27, 0x0a), begins(charToRaw("SQLite ")))) {
    "a binary shapefile or GeoPackage: read it with sf::st_read(), and find its neighbours with poly2nb()"
  } else if (any(begins(0x50, 0x4b, 3, 4), begins(0xd0, 0xcf, 0x11, 0xe0))) {
    "a binary zip archive or spreadsheet: unpack it, or save it as text"
  } else if (begins(charToRaw("MATLAB "))) {
    "a binary Matlab file (.mat): save its matrix as text, or read it in another way and use mat2listw()"
  }
}

#' All that a connection holds
#' @param connection (connection) The connection, open or not.
#' @noRd
connection_bytes <- function(connection, binary) {
  if (!binary) return(charToRaw(paste(readLines(connection, warn = FALSE), collapse = "\n")))
  if (!isOpen(connection)) {
    open(connection, "rb")
    on.exit(close(connection))
  }
  read_chunks(connection, 2^20)
}

#' All of a file, which may be compressed, up to 2 GB
#' @param path (string) The file.
#' @noRd
read_bytes <- function(path) {
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  read_chunks(connection, max(file.size(path), 2^16))
}

#' The rest of an open binary connection
#' @param size (number) The bytes to ask for at first.
#' @noRd
read_chunks <- function(connection, size) {
  chunks <- list(raw())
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

#' Text in UTF-8, also where the locale cannot say what its bytes mean, as in the C locale
#' @param text (character) The text.
#' @noRd
utf8_text <- function(text) {
  if (l10n_info()[["UTF-8"]]) return(enc2utf8(text))
  opaque <- which(Encoding(text) == "unknown" & is.na(iconv(text, "", "UTF-8")))
  if (length(opaque) > 0) Encoding(text[opaque]) <- "UTF-8"
  enc2utf8(text)
}

#' A path in the bytes that the system takes
#'
#' A name that the locale cannot hold keeps its UTF-8 bytes, where R would write "<U+00E9>" or fail.
#' @param path (string) The path.
#' @noRd
native_path <- function(path) {
  if (.Platform$OS.type == "windows") return(enc2utf8(path.expand(path)))
  if (Encoding(path) %in% c("UTF-8", "latin1")) {
    path <- enc2utf8(path)
    path <- Find(is_string, list(iconv(path, "UTF-8", ""), path))
  }
  Encoding(path) <- "unknown"
  path.expand(path)
}

#' Write a file whole, or leave it as it was
#' @param bytes (raw) The contents.
#' @param file (string) The path; "" means the console.
#' @noRd
write_bytes <- function(bytes, file) {
  force(bytes)
  if (!missing(file) && identical(file, "")) return(cat(rawToChar(bytes)))
  path <- charToRaw(native_path(check_string(file)))
  invisible(core(wrap__write_file, path, bytes, prefix = paste0("\"", file, "\" cannot be written: ")))
}
