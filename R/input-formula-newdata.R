# The design of a fitted formula for new rows.

#' All that is needed to build a model's design again, on other data
#' @param model (list) From `complete_model()` or `located_model()`.
#' @noRd
design_recipe <- function(model) {
  terms <- attr(model$frame, "terms")
  covariates <- stats::delete.response(terms)
  columns <- attr(model$frame, "columns")
  list(
    terms = covariates, levels = stats::.getXlevels(terms, model$frame), contrasts = attr(model$design, "contrasts"),
    columns = columns[names(columns) %in% all.vars(covariates)]
  )
}

#' The design of new rows, with the levels, contrasts, polynomials and units of the fitted ones
#' @param recipe (list) From `design_recipe()`.
#' @param newdata (data frame, sf or sp) The new rows.
#' @param name (string) The argument.
#' @return The `design` and the `offset`, each with a row for every new row, and which rows are `complete`. The
#'   others hold NA.
#' @noRd
new_design <- function(recipe, newdata, name = "newdata") {
  table <- new_columns(recipe, newdata, name)
  context <- paste0("The formula cannot be evaluated in `", name, "`")
  frame <- rethrow(evaluate_formula(recipe$terms, table), "formula", context)
  if (nrow(frame) != nrow(table)) {
    outside <- setdiff(all.vars(recipe$terms), names(table))
    abort("formula", "`", name, "` needs a column for each covariate, but it lacks ", enumerate(outside), ".")
  }
  for (variable in names(frame)) frame[[variable]] <- as_fitted_type(frame[[variable]], variable, recipe, name)
  design <- rethrow(stats::model.matrix(recipe$terms, frame, contrasts.arg = recipe$contrasts), "formula", context)
  offset <- rep_len(frame_offset(frame), nrow(design))
  check_finite(cbind(design, offset), name)
  list(design = design, offset = offset, complete = stats::complete.cases(design, offset))
}

#' New rows as a plain data frame that has every fitted column, in its fitted unit
#' @noRd
new_columns <- function(recipe, newdata, name) {
  table <- if (inherits(newdata, "sfc")) list2DF(nrow = length(newdata)) else formula_data(newdata, name)
  if (!is.data.frame(table)) refuse(name, "a data frame, or an sf or sp object", newdata)
  absent <- setdiff(names(recipe$columns), names(table))
  if (length(absent) > 0) {
    abort("formula", "`", name, "` needs a column for each covariate, but it lacks ", enumerate(absent), ".")
  }
  for (column in names(which(lengths(recipe$columns) > 0))) {
    need_package("units", "to convert a value with a unit")
    table[[column]] <- rethrow(
      units::set_units(without_classes(table[[column]], "integer64"), recipe$columns[[column]], mode = "standard"),
      "units", paste0("`", name, "$", column, "` is not in the unit of the fitted data")
    )
  }
  table
}

#' A variable of a new model frame, with the type and the levels that it was fitted with
#' @param values (vector or matrix) The variable.
#' @param variable (string) Its name in the frame.
#' @noRd
as_fitted_type <- function(values, variable, recipe, name) {
  levels <- recipe$levels[[variable]]
  if (!is.null(levels)) {
    labels <- as.character(values)
    unknown <- which(!is.na(labels) & !labels %in% levels)
    if (length(unknown) > 0) {
      abort(
        "formula", "`", variable, "` is \"", labels[unknown[1]], "\" at ", name_rows(unknown[1]), " of `", name,
        "`, but the model knows only the levels ", enumerate(levels), ". Use one of those, or NA."
      )
    }
    return(factor(labels, levels, exclude = NULL))
  }
  fitted <- attr(recipe$terms, "dataClasses")[variable]
  if (is.logical(values) && all(is.na(values)) && fitted %in% "numeric") return(as.double(values))
  if (!fitted %in% c(stats::.MFclass(values), NA)) {
    abort(
      "formula", "`", variable, "` was fitted as ", fitted, ", but it is ", stats::.MFclass(values), " in `", name,
      "`. Convert it."
    )
  }
  values
}
