# Where a variable meets its weights: lengths, order, missing values and islands.

#' Match a variable to weights, and deal with its missing values
#' @param x (any) The variable as the user gave it.
#' @param listw (weights) The weights as the user gave them.
#' @param na.action (function, string or NULL) NULL where the caller has no such argument.
#' @param spChk (flag or NULL) Whether the names must be the region ids.
#' @param name (string) The variable's argument.
#' @param read (function) Takes in the variable.
#' @param pass (flag) Whether `na.pass` is allowed.
#' @return `x` and `weights` for the sites kept, their `rows`, the `omitted` ones, and all `ids`.
#' @noRd
as_sites <- function(x, listw, zero.policy, na.action = NULL, spChk = FALSE, name = "x", read = as_variable,
                     pass = FALSE) {
  weights <- as_weights(listw)
  if (missing(x)) read(x, name)
  x <- read(cell_values(x, listw, name), name)
  ids <- weights$ids
  check_site_values(x, weights$n, name)
  check_order(if (is.matrix(x)) rownames(x) else names(x), ids, spChk, name)
  check_finite(x, name, ids)
  check_islands(weights, zero.policy)
  omitted <- omitted_rows(x, na.action, pass, name, ids)
  rows <- seq_len(weights$n)
  if (!is.null(omitted)) {
    rows <- rows[-omitted]
    weights <- subset_weights(weights, replace(logical(weights$n), rows, TRUE))
    check_islands(weights, zero.policy, rows, ids)
    x <- if (is.matrix(x)) x[rows, , drop = FALSE] else x[rows]
  }
  list(x = x, weights = weights, rows = rows, omitted = omitted, ids = ids)
}

#' Insist on one value for each site
#' @param x (vector or matrix) The variable.
#' @param n (count) The number of sites.
#' @noRd
check_site_values <- function(x, n, name) {
  if (NROW(x) != n) {
    abort(
      "length", "`", name, "` has ", NROW(x), " values, but there are ", as_text(n), " regions. ",
      "Give one value for each region, with NA where it is unknown."
    )
  }
}

#' Compare a variable's names with the region ids
#' @param labels (character or NULL) The names.
#' @param ids (vector) The region ids.
#' @noRd
check_order <- function(labels, ids, spChk, name) {
  strict <- check_flag(spChk %||% settings$check_ids, "spChk")
  if (is.null(labels)) {
    if (strict) abort("ids", "`spChk` is on, but `", name, "` has no names. Name its values by region id.")
    return(invisible())
  }
  differ <- which(is.na(labels) | labels != as_text(ids) & labels != as.character(ids))
  if (length(differ) == 0) return(invisible())
  found <- paste0(name_rows(differ[1], ids), " is named \"", labels[differ[1]], "\"")
  mend <- paste0(". Sort it with ", name, "[as.character(attr(listw, \"region.id\"))].")
  if (strict) abort("ids", "The names of `", name, "` are not the region ids: ", found, mend)
  if (all(as_text(ids) %in% labels)) {
    warn("order", "`", name, "` is named by region, but in another order than the weights: ", found, mend)
  }
}

#' Refuse infinite values
#' @param x (vector or matrix) The variable.
#' @noRd
check_finite <- function(x, name, ids = NULL) {
  if (!is.double(x) || is.finite(sum(x))) return(invisible())
  rows <- sort(unique((which(is.infinite(x)) - 1) %% NROW(x) + 1))
  if (length(rows) > 0) refuse_infinite(name, name_rows(rows, ids))
}

#' The error for infinite values
#' @param name,where (string) The argument, and the rows.
#' @noRd
refuse_infinite <- function(name, where) {
  abort("infinite", "`", name, "` is infinite at ", where, ". Mend those values (a log of zero?) or set them to NA.")
}

#' The rows that `na.action` drops, as it marks them, or NULL
#' @noRd
omitted_rows <- function(x, na.action, pass, name, ids) {
  action <- check_na_action(na.action, pass)
  if (!anyNA(x) || identical(action, stats::na.pass)) return(NULL)
  gaps <- if (is.matrix(x)) !stats::complete.cases(x) else is.na(unname(x))
  marker <- structure(c(0, NA)[1L + gaps], names = if (is.matrix(x)) rownames(x) else names(x))
  tolerant <- !is.null(action) && !identical(action, stats::na.fail)
  omitted <- if (tolerant) attr(rethrow(action(marker), "missing", "`na.action` failed"), "na.action")
  if (!identical(as.integer(omitted), which(gaps))) refuse_missing(name, name_rows(which(gaps), ids), action)
  if (all(gaps)) abort("missing", "`", name, "` has no complete rows, so there is nothing to test.")
  omitted
}

#' The function that `na.action` stands for
#' @noRd
check_na_action <- function(na.action, pass) {
  action <- if (is_string(na.action)) get0(na.action, asNamespace("stats"), "function", ifnotfound = NA) else na.action
  if (!is.null(action) && !is.function(action)) refuse("na.action", "na.fail, na.omit or na.exclude", na.action)
  if (!pass && identical(action, stats::na.pass)) {
    abort("argument", "`na.action = na.pass` is not possible for this test. Use na.omit.")
  }
  action
}

#' The error for missing values
#' @param action (function or NULL) NULL where the caller has no `na.action`.
#' @noRd
refuse_missing <- function(name, where, action) {
  remedy <- if (is.null(action)) {
    "Drop those sites, from the weights too (see subset())"
  } else {
    "Set `na.action = na.omit`"
  }
  abort("missing", "`", name, "` is missing at ", where, ". ", remedy, ", or fill the values in.")
}

#' Insist on one geometry for each region
#' @param given,regions (number) The two counts.
#' @noRd
check_site_count <- function(given, regions) {
  if (given != regions) {
    abort("length", "The geometry has ", given, " rows, but there are ", regions, " regions. Give one for each.")
  }
}
