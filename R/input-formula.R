# The one way in for a formula and its data. The rules are those of lm().

#' The model frame of a formula, with its incomplete rows kept
#' @param formula (formula or string) The model.
#' @param data (data frame, sf, sp or NULL) Where to find its variables.
#' @return A model frame. Its attribute `columns` has the unit, or NULL, of each column of `data` that was used.
#' @noRd
model_frame <- function(formula, data) {
  formula <- as_formula(formula)
  data <- formula_data(if (!missing(data)) data)
  frame <- rethrow(evaluate_formula(formula, data), "formula", "The formula cannot be evaluated in `data`")
  used <- intersect(all.vars(attr(frame, "terms")), names(data))
  columns <- lapply(unclass(data)[used], function(column) if (inherits(column, "units")) attr(column, "units"))
  structure(used_levels(frame), columns = columns)
}

#' A formula, from one or from its text
#' @param formula (any) The argument.
#' @param name (string) Its name.
#' @noRd
as_formula <- function(formula, name = "formula") {
  if (!missing(formula) && is_string(formula)) {
    code <- tryCatch(str2lang(formula), error = function(error) NULL)
    if (is.call(code) && identical(code[[1]], quote(`~`))) return(eval(code, users_environment()))
  }
  check_class(formula, "formula", "a formula, such as `y ~ x`", name)
  formula
}

#' The environment from which the user called this package
#' @noRd
users_environment <- function() {
  parents <- sys.parents()
  frame <- sys.nframe()
  is_ours <- function(frame) identical(environment(sys.function(frame)), environment(users_environment))
  while (frame > 0 && is_ours(frame) && parents[frame] < frame) frame <- parents[frame]
  sys.frame(frame)
}

#' The data of a formula as a plain data frame, a list or NULL
#' @param data (any) The argument.
#' @param name (string) Its name.
#' @noRd
formula_data <- function(data, name = "data") {
  if (inherits(data, c("Spatial", "SpatVector"))) data <- as.data.frame(data)
  if (!is.null(data) && !is.list(data)) refuse(name, "a data frame, or an sf or sp object", data)
  if (is.data.frame(data)) plain_table(data) else data
}

#' A model frame whose factors have only the levels that occur
#' @param frame (data frame) A model frame.
#' @noRd
used_levels <- function(frame) {
  for (index in which(vapply(frame, is.factor, NA))) {
    column <- frame[[index]]
    if (all(tabulate(column, nlevels(column)) > 0)) next
    if (!is.null(attr(column, "contrasts"))) {
      warn(
        "contrasts", "The contrasts of `", names(frame)[index], "` are dropped, as in lm(), because some of its ",
        "levels have no complete row. Drop those levels before you set the contrasts."
      )
    }
    frame[[index]] <- column[, drop = TRUE]
  }
  frame
}

#' The complete rows of a model frame, with a message about the rest
#' @param frame (data frame) From `model_frame()`.
#' @param complete (logical) Rows to drop for another reason are FALSE.
#' @param na.action (function or string) na.omit, na.exclude or na.fail.
#' @return The `frame`, its `response` matrix, `design` and `offset`, the `rows` kept and the `omitted` ones.
#' @noRd
complete_model <- function(frame, complete = TRUE, na.action = stats::na.omit) {
  terms <- attr(frame, "terms")
  if (attr(terms, "response") == 0) abort("formula", "The formula needs a response, as in `y ~ x` or `y ~ 1`.")
  complete <- complete & rethrow(stats::complete.cases(frame), "formula", "The variables cannot be used")
  rows <- which(complete)
  omitted <- omitted_rows(structure(ifelse(complete, 0, NA), names = row.names(frame)), na.action, FALSE, "data", NULL)
  if (length(rows) == 0) abort("missing", "The data have no rows, so there is nothing to fit.")
  if (!is.null(omitted)) {
    inform("missing", "Leaving out ", name_rows(as.integer(omitted)), ", with missing values.")
    frame <- structure(used_levels(frame[rows, , drop = FALSE]), columns = attr(frame, "columns"))
  }
  response <- as_variables(frame[[1]], names(frame)[1])
  design <- rethrow(stats::model.matrix(terms, frame), "formula", "The formula cannot be used")
  offset <- frame_offset(frame)
  infinite <- which(!is.finite(rowSums(response * 0) + rowSums(design * 0) + offset))
  if (length(infinite) > 0) refuse_infinite("data", name_rows(rows[infinite]))
  list(frame = frame, response = response, design = design, offset = offset, rows = rows, omitted = omitted)
}

#' The sum of a model frame's offsets, or zero
#' @param frame (data frame) A model frame.
#' @noRd
frame_offset <- function(frame) {
  offset <- rethrow(stats::model.offset(frame), "formula", "The offset cannot be used") %||% 0
  if (NCOL(offset) != 1) abort("formula", "The offset must be one column, but it has ", NCOL(offset), ".")
  as.double(offset)
}

#' Where the terms of a one-sided formula stand in a model, however they are written
#' @param formula (formula) A dot stands for all the model's terms.
#' @param terms (terms) The model.
#' @param name (string) The formula's argument.
#' @noRd
match_terms <- function(formula, terms, name) {
  variables_of <- function(terms) {
    factors <- attr(terms, "factors")
    lapply(seq_along(attr(terms, "term.labels")), function(term) sort(rownames(factors)[factors[, term] > 0]))
  }
  context <- paste0("`", name, "` cannot be read")
  wanted <- rethrow(stats::terms(stats::update(stats::formula(terms), formula)), "formula", context)
  places <- match(variables_of(wanted), variables_of(terms))
  if (anyNA(places)) {
    unknown <- attr(wanted, "term.labels")[is.na(places)]
    abort("formula", "`", name, "` has ", enumerate(unknown), ". Add that to `formula` too.")
  }
  places
}

#' Warn where the rows of a model's data carry the region ids in another order than the weights
#'
#' The ids are looked for in the row names and, unless they are mere row numbers, in the columns.
#' @param data (data frame, sf, sp or other) The user's data.
#' @param ids (vector) The region ids.
#' @param name (string) The argument.
#' @noRd
check_row_order <- function(data, ids, name = "data") {
  table <- formula_data(data, name)
  if (!is.data.frame(table) || nrow(table) != length(ids)) return(invisible())
  carriers <- id_carriers(table, ids, name)
  if (length(carriers) == 0) return(invisible())
  ids <- as_text(ids)
  if (any(vapply(carriers, identical, NA, ids))) return(invisible())
  found <- Position(function(labels) all(ids %in% labels), carriers)
  if (is.na(found)) return(invisible())
  first <- which(carriers[[found]] != ids)[1]
  warn(
    "order", "The rows of `", name, "` carry the region ids, but in another order than the weights: ",
    name_rows(first, ids), " is \"", carriers[[found]][first], "\". Sort them with ", name,
    "[match(attr(listw, \"region.id\"), ", names(carriers)[found], "), ]."
  )
}

#' The row names and the columns that could be the region ids, as text, named by the code that gives them
#' @param table (data frame) Without geometry.
#' @noRd
id_carriers <- function(table, ids, name) {
  carriers <- list()
  carriers[[paste0("row.names(", name, ")")]] <- given_row_names(table)
  n <- length(ids)
  # Any ranking of the rows would pass for ids that are only the numbers of the rows.
  probed <- suppressWarnings(as.double(as_text(ids[unique(round(seq(1, n, length.out = 200)))])))
  if (isTRUE(all(probed >= 0 & probed <= n))) return(carriers)
  could_be <- function(column) is.atomic(column) && is.null(dim(column)) && as_text(column[1]) %in% as_text(ids)
  ids <- as_text(ids)
  columns <- lapply(Filter(could_be, unclass(table)), as_text)
  c(carriers, structure(columns, names = sprintf("%s$%s", name, names(columns))))
}

#' The QR decomposition of a design, which keeps covariates that lie far from zero
#'
#' `qr()` takes a column such as a northing of 5,000,000 +/- 0.1 for a copy of the intercept unless it is centred.
#' The result has the `centres` that were taken off.
#' @param design (matrix) The design.
#' @noRd
centred_qr <- function(design) {
  centres <- if (has_intercept(design)) c(0, colMeans(design)[-1]) else numeric(ncol(design))
  centred <- design - rep(centres, each = nrow(design))
  # What is left of a constant column is rounding error.
  centred[, colMeans(abs(centred)) <= 1e-13 * abs(centres)] <- 0
  structure(c(qr(centred), list(centres = centres)), class = "qr")
}

#' Whether a design starts with a column of ones
#' @noRd
has_intercept <- function(design) {
  ncol(design) > 0 && all(design[, 1] == 1)
}

#' Orthonormal columns that span a design
#' @noRd
orthonormal_basis <- function(design) {
  decomposition <- centred_qr(design)
  qr.qy(decomposition, diag(1, nrow(design), decomposition$rank))
}
