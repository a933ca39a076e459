# Columns that model.frame() would misread: integer64, whose bits it takes for a double, and values with units.

#' A model frame of plain numbers, with its incomplete rows kept
#'
#' Units stay on while the terms are computed, so that metres and kilometres add up rightly. They come off first only
#' where a function such as `poly()` cannot take them.
#' @param formula (formula or terms) The model.
#' @param data (data frame, list or NULL) From `formula_data()`.
#' @noRd
evaluate_formula <- function(formula, data) {
  terms <- stats::terms(formula, data = data)
  home <- environment(terms) %||% globalenv()
  names <- all.vars(terms)
  inside <- intersect(names, names(data))
  outside <- mget(setdiff(names, inside), home, ifnotfound = list(NULL), inherits = TRUE)
  outside <- outside[vapply(outside, function(value) is.object(value) || is.list(value), NA)]
  attempt <- function(classes) {
    for (name in inside) data[[name]] <- without_classes(data[[name]], classes)
    environment(terms) <- list2env(lapply(outside, without_classes, classes), parent = home)
    stats::model.frame(terms, data, na.action = stats::na.pass)
  }
  frame <- if (units_can_go(terms, c(unclass(data)[inside], outside))) {
    tryCatch(attempt("integer64"), error = function(error) attempt(c("integer64", "units")))
  } else {
    attempt("integer64")
  }
  environment(attr(frame, "terms")) <- home
  without_classes(frame, c("integer64", "units"))
}

#' Values, or the columns of a table, as plain doubles where they have one of some classes
#' @param values (any) A variable of a formula.
#' @param classes (character) "integer64", "units" or both.
#' @noRd
without_classes <- function(values, classes) {
  if (is.data.frame(values) || identical(class(values), "list")) {
    found <- which(vapply(unclass(values), inherits, NA, classes))
    if (length(found) == 0) return(values)
    columns <- replace(unclass(values), found, lapply(unclass(values)[found], without_classes, classes))
    return(`oldClass<-`(columns, oldClass(values)))
  }
  if (!inherits(values, classes)) return(values)
  numbers <- if (inherits(values, "integer64")) plain_numbers(values) else as.double(values)
  `attributes<-`(numbers, attributes(values)[intersect(c("dim", "dimnames", "names"), names(attributes(values)))])
}

#' Whether some variables have units, and no term mixes different ones
#' @param terms (terms) The model.
#' @param variables (named list) Its variables.
#' @noRd
units_can_go <- function(terms, variables) {
  units <- lapply(Filter(function(values) inherits(values, "units"), variables), attr, "units")
  mixes <- function(code) length(unique(units[intersect(all.vars(code), names(units))])) > 1
  length(units) > 0 && !any(vapply(as.list(attr(terms, "variables"))[-1], mixes, NA))
}
