#' Predict from a spatial lag, error or Durbin model
#'
#' Without `newdata`, gives the fitted values, which draw on the neighbours' observed responses. With `newdata`, gives
#' the expected response from the covariates alone. That is the mean of the reduced form,
#' `(I - rho W)^-1 (X b + W X t)`, so a changed covariate spreads through the neighbours. For the effect of a change,
#' subtract the prediction for the unchanged data, not the fitted values.
#'
#' `newdata` may hold:
#'
#' - A row for each region of the fit, in the same order. `listw` is then not needed.
#' - A row for each region of `listw`, in its order. That may be the old map, a larger one, or another one.
#' - Some of the regions of `listw`, such as new ones, with their region ids as row names. All its other regions must be
#'   in the fit, and keep their fitted covariates.
#' - Any rows at all, for an error model without lagged covariates, whose mean does not involve the neighbours.
#'
#' A row with a missing covariate gets `NA`, and is taken out of the weights, as in the fit.
#'
#' @param object (spatial_lm) A model from [spatial_lm()].
#' @param newdata (data frame, sf, sp or NULL) The covariates.
#' @param listw (weights or NULL) The weights, in the style of the fit. By default they are those of the fit.
#' @param zero.policy (flag or NULL) Allow regions with no neighbours. By default, as `listw` or the fit does.
#' @param ... (any) Not used. Other arguments are refused.
#' @return A value for each row of `newdata`, named by row.
#' @seealso [predict.spatial_gls()], [spautocor-models].
#' @concept counterfactual
#' @concept out-of-sample prediction
#' @examples
#' nc <- nc_sids()
#' fit <- spatial_lm(I(100 * nonwhite74 / births74) ~ log(births74), nc, nb2listw(poly2nb(nc)))
#' grown <- nc
#' grown$births74[37] <- 2 * grown$births74[37]
#' head(sort(predict(fit, grown) - predict(fit, nc), decreasing = TRUE))
#' @importFrom stats predict
#' @export
predict.spatial_lm <- function(object, newdata = NULL, listw = NULL, zero.policy = attr(listw, "zero.policy"), ...) {
  refuse_other_arguments(...)
  if (is.null(newdata) && is.null(listw)) return(stats::fitted(object))
  check_fit(object, "to predict")
  if (is.null(newdata)) refuse("newdata", "given with `listw`")
  new <- new_design(object$recipe, newdata)
  if (!"rho" %in% names(object$spatial) && length(object$lagged) == 0) {
    return(model_trend(object, new$design, new$offset))
  }
  links <- if (is.null(listw)) object$links else prediction_weights(object, listw)
  zero.policy <- allows_islands(zero.policy) || object$zero.policy
  check_islands(links, zero.policy)
  places <- prediction_places(object, newdata, links, is.null(listw))
  map <- whole_map_design(object, new, places, links)
  rows <- which(stats::complete.cases(map$design, map$offset))
  if (length(rows) == 0) abort("missing", "`newdata` has no complete rows, so there is nothing to predict from.")
  if (length(rows) < links$n) {
    inform("missing", "Leaving out ", name_rows(which(!new$complete)), " of `newdata`, with missing values.")
  }
  links <- weights_of_rows(links, rows, zero.policy)
  columns <- with_lagged_columns(map$design[rows, , drop = FALSE], object$lagged, links)
  expected <- spread_through(links, spatial_parameter(object, "rho"), model_trend(object, columns, map$offset[rows]))
  structure(expected[match(places, rows)], names = rownames(new$design))
}

#' Refuse arguments that predict() would otherwise ignore
#' @noRd
refuse_other_arguments <- function(...) {
  if (...length() == 0) return(invisible())
  abort("argument", "predict() has no argument `", c(...names(), "...")[1], "` for this model. See its help page.")
}

#' A fit's `rho` or `lambda`, which is zero if it has none
#' @param name (string) Which.
#' @noRd
spatial_parameter <- function(model, name) {
  c(model$spatial, rho = 0, lambda = 0)[[name]]
}

#' Take in the weights of a prediction
#' @noRd
prediction_weights <- function(model, listw) {
  links <- as_weights(listw)
  if (isTRUE(links$style != model$links$style)) {
    warn(
      "style", "`listw` is of style \"", links$style, "\", but the model was fitted with style \"", model$links$style,
      "\", and its coefficients hold for that only. Build `listw` in the same way."
    )
  }
  links
}

#' The region of each row of `newdata`; NA for a row that the fit left out
#' @param links (list) Flat weights.
#' @param own (flag) Whether they are the fit's.
#' @noRd
prediction_places <- function(model, newdata, links, own) {
  table <- formula_data(newdata, "newdata")
  if (nrow(table) == links$n) {
    check_row_order(table, links$ids, "newdata")
    return(seq_len(links$n))
  }
  if (own && nrow(table) == links$n + length(model$na.action)) {
    check_row_order(table[-model$na.action, , drop = FALSE], links$ids, "newdata")
    return(match(seq_len(nrow(table)), seq_len(nrow(table))[-model$na.action]))
  }
  places <- match(given_row_names(table), as_text(links$ids))
  if (length(places) == 0 || anyNA(places)) {
    abort(
      "length", "`newdata` has ", counted(nrow(table), "row"), ", but the weights have ", links$n, " regions. Give a ",
      "row for each region, or name the rows by region id. For new regions, give a `listw` that covers old and new."
    )
  }
  places
}

#' The unlagged `design` and the `offset` of every region: those of `newdata`, or else the fitted ones
#' @param new (list) From `new_design()`.
#' @param places (integer) From `prediction_places()`.
#' @noRd
whole_map_design <- function(model, new, places, links) {
  sources <- match(seq_len(links$n), places)
  others <- which(is.na(sources))
  if (length(others) == 0) return(list(design = new$design[sources, , drop = FALSE], offset = new$offset[sources]))
  fitted <- match(as_text(links$ids[others]), as_text(model$links$ids))
  if (anyNA(fitted)) {
    abort(
      "ids", "`listw` has regions that are neither in the fit nor in `newdata`: ",
      enumerate(links$ids[others][is.na(fitted)]), ". Add their rows to `newdata`, named by region id."
    )
  }
  sources[others] <- length(places) + fitted
  list(
    design = rbind(new$design, model$design[, seq_len(ncol(new$design)), drop = FALSE])[sources, , drop = FALSE],
    offset = c(new$offset, rep_len(model$offset, nobs(model)))[sources]
  )
}

#' The solution of `(I - rho W) x = values`, or of the transposed system
#'
#' On a large map, passing the values on from neighbour to neighbour is quicker than a factorisation.
#' @param weights (list) Flat weights.
#' @param values (double) A vector or a matrix.
#' @return A matrix.
#' @noRd
spread_through <- function(weights, rho, values, transposed = FALSE) {
  values <- unname(as.matrix(values))
  if (rho == 0 || !any(weights$values != 0)) return(values)
  if (weights$n > most_quick_sites && abs(rho) * core_run(wrap__spectral_radius, weights) < 0.97) {
    return(power_series(if (transposed) core(wrap__transpose_weights, weights) else weights, rho, values))
  }
  with_system(weights, function(system) {
    if (rho <= system$range[1] || rho >= system$range[2]) {
      abort(
        "argument", "Under these weights a change never dies out, because the estimate (", signif(rho, 4),
        ") is outside their range, ", signif(system$range[1], 4), " to ", signif(system$range[2], 4),
        ". Use weights like those of the fit, and `method = \"ml\"`."
      )
    }
    if (transposed) return(solve_system(system, rho, transposed = values)$transposed)
    solve_system(system, rho, values)$plain
  })
}

#' Simulate responses from a fitted spatial regression
#'
#' Draws new normal errors with the fitted dependence and variance, and gives the responses that follow from them and
#' from the fitted coefficients. The draws are not conditional on the observed responses.
#'
#' @param object (spautocor_model) A model from [spatial_lm()] or [spatial_gls()].
#' @param nsim (count) The number of maps.
#' @param seed (number or NULL) If given, it is passed to [set.seed()], and R's generator is restored afterwards.
#' @param ... (any) Ignored.
#' @return A data frame with a row for each site and the columns `sim_1`, `sim_2` and so on, as from
#'   [stats::simulate()].
#' @seealso [simulate_sar()], [spautocor-models].
#' @concept parametric bootstrap
#' @examples
#' nc <- nc_sids()
#' fit <- spatial_lm(I(100 * nonwhite74 / births74) ~ east, nc, nb2listw(poly2nb(nc)), "error")
#' head(simulate(fit, nsim = 3, seed = 1))
#' @importFrom stats simulate
#' @export
simulate.spautocor_model <- function(object, nsim = 1, seed = NULL, ...) {
  check_fit(object, "to simulate")
  if (!exists(".Random.seed", globalenv(), inherits = FALSE)) stats::runif(1)
  state <- before <- get(".Random.seed", globalenv())
  if (!is.null(seed)) {
    set.seed(check_count(seed, -.Machine$integer.max))
    state <- structure(seed, kind = as.list(RNGkind()))
    on.exit(assign(".Random.seed", before, globalenv())) # nolint: object_name_linter.
  }
  errors <- innovations(nobs(object), sigma(object), nsim) / sqrt(object[["weights"]] %||% 1)
  responses <- if (inherits(object, "spatial_gls")) {
    model_trend(object) + correlated_errors(object, errors)
  } else {
    errors <- spread_through(object$links, spatial_parameter(object, "lambda"), errors)
    spread_through(object$links, spatial_parameter(object, "rho"), model_trend(object) + errors)
  }
  dimnames(responses) <- list(names(object$residuals), paste0("sim_", seq_len(nsim)))
  structure(as.data.frame(stats::naresid(object$na.action, responses)), seed = state)
}

#' `(I - rho W)^-1` times some columns, by a series that must converge
#' @param weights (list) Flat weights.
#' @param rho,values (number, matrix) The dependence, and the columns.
#' @noRd
power_series <- function(weights, rho, values) {
  passed <- values
  while (max(abs(passed)) > 1e-13 * max(abs(values))) values <- values + (passed <- rho * lag_values(weights, passed))
  values
}
