# Pseudo cross-variograms (Myers 1991): half the mean square of one variable less another, at any two sites.

#' The direct and pseudo cross-variograms of variables that each have their own sites
#' @param read (function) Gives `located_model()` for the formula of one variable.
#' @param bins_of (function) Gives `variogram_bins()` for some points.
#' @param directions (list) Each as `all_directions`.
#' @noRd
pseudo_variograms <- function(formula, read, trend.beta, bins_of, directions) {
  formulas <- response_formulas(formula)
  variables <- lapply(formulas, function(own) {
    # Each variable is meant to be missing at the sites of the others.
    model <- suppressMessages(read(own), "spautocor_message_missing")
    if (ncol(model$response) > 1) abort("formula", "With `pseudo = TRUE`, each variable must be one column.")
    list(points = bare_points(model$points), values = drop(trend_residuals(model, trend.beta, raw = FALSE)))
  })
  everywhere <- stack_variables(variables)$points
  bins <- bins_of(everywhere)
  pairs <- variable_pairs(names(formulas), TRUE, "squared")
  of_direction <- function(direction) {
    rings <- new_rings(bins$edges, direction)
    own <- lapply(variables, ring_totals, rings)
    of_pair <- function(a, b, id) {
      # The pairs between two sets of points are those of their union, less those within each.
      totals <- if (a == b) own[[a]] else ring_totals(stack_variables(variables[c(a, b)]), rings) - own[[a]] - own[[b]]
      totals <- pmax(totals[totals[, 1] > 0, , drop = FALSE], 0)
      variogram_rows(totals[, 1], totals[, 2] / totals[, 1], totals[, 3] / totals[, 1] / 2, rings, id)
    }
    do.call(rbind, unname(Map(of_pair, pairs$a, pairs$b, pairs$id)))
  }
  table <- do.call(rbind, lapply(directions, of_direction))
  if (!any(table$dist > 0)) refuse_no_pairs(max(bins$edges), "cutoff")
  job <- list(points = everywhere, pairs = pairs, variables = names(formulas), what = "semivariance")
  structure(describe_bins(table, job, bins, directions), pseudo = 1)
}

#' A formula for each variable of `cbind(a, b) ~ terms`, by its name
#' @noRd
response_formulas <- function(formula) {
  formula <- as_formula(formula)
  response <- if (length(formula) == 3) formula[[2]]
  if (!is.call(response) || !identical(response[[1]], quote(cbind)) || length(response) < 3) {
    abort("formula", "`pseudo = TRUE` needs several variables, as in `cbind(a, b) ~ 1`.")
  }
  responses <- as.list(response)[-1]
  labels <- ifelse(vapply(responses, is.name, NA), vapply(responses, label, ""), paste0("var", seq_along(responses)))
  if (!is.null(names(responses))) labels <- ifelse(nzchar(names(responses)), names(responses), labels)
  structure(lapply(responses, function(response) `[[<-`(formula, 2, response)), names = make.unique(labels))
}

#' The `points` and the `values` of several variables as one
#' @param variables (list) Each has its `points` and `values`.
#' @noRd
stack_variables <- function(variables) {
  first <- variables[[1]]$points
  coords <- do.call(rbind, lapply(variables, function(variable) unname(variable$points$coords)))
  list(
    points = new_points(coords, first$metric, NULL, first$metres),
    values = unlist(lapply(variables, `[[`, "values"), use.names = FALSE)
  )
}

#' For each ring, a row of its pairs, the sum of their distances and the sum of their squared differences
#' @param variable (list) The `points` and the `values`.
#' @noRd
ring_totals <- function(variable, rings) {
  found <- sum_rings(variable$points, rings, variable$values, "squared")
  cbind(found$np, ifelse(found$np > 0, found$np * found$dist, 0), found$sums)
}
