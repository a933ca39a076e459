#' Cross-validate a kriging model
#'
#' Predicts each site from the others, so that you can see how large the errors of [kriging()] are, and whether its
#' variances can be believed. The numbers and the names of the columns are those of `gstat::krige.cv()`.
#'
#' Leaving out one site at a time needs only one factorisation (Dubrule 1983), so it takes about as long as kriging
#' itself. The variogram model is not fitted again for each fold. Where sites are clustered, leaving out one at a time
#' flatters the map between the clusters; give each cluster its own fold instead.
#'
#' @section The summary:
#' * The *bias* is the mean of the residuals, which are the observed values less the predicted ones.
#' * The *root mean square error* is the typical size of a residual. Compare it with the standard deviation of the
#'   values, which is about the error of predicting their mean everywhere.
#' * The *mean squared z-score* is 1 if the variances are right. The summary calls them too small or too large when it
#'   is above 1.25 or below 0.8, and also lies outside the range that chance gives 99 times in 100.
#'
#' @inheritParams kriging
#' @param formula (formula) `z ~ 1`, or `z ~ terms` for a trend in covariates.
#' @param nfold (count, vector or NULL) `NULL` leaves out one site at a time. A number deals the sites at random into so
#'   many folds. A vector gives the fold of each row of `data`.
#' @param object (kriging_cv) A result.
#' @param ... (any) Not used.
#' @return An sf object if `data` is one, and otherwise a data frame with the coordinates. It has a row for each
#'   complete row of `data`, with `var1.pred`, `var1.var`, `observed`, `residual`, `zscore` and `fold`. Its attribute
#'   `model` is the variogram model. `summary()` gives a list of `n`, `bias`, `rmse`, `sd`, `msz` (the mean squared
#'   z-score), `coverage` (of the 95% intervals) and the `verdict` on the variances.
#' @references Dubrule (1983), Cross validation of kriging in a unique neighborhood, Mathematical Geology 15, 687-699.
#' @seealso [plot.kriging_cv()], [kriging()], [fit_variogram()].
#' @concept leave-one-out
#' @concept cross-validation
#' @concept geostatistics
#' @examples
#' checked <- kriging_cv(nonwhite74 / births74 ~ east + north, nc_sids(), locations = ~ east + north)
#' summary(checked)
#' plot(checked)
#' @export
kriging_cv <- function(formula, data, model = NULL, locations = NULL, nmax = Inf, nmin = 0, maxdist = Inf,
                       nfold = NULL, beta = NULL, longlat = NULL) {
  sites <- kriging_sites(formula, data, locations, longlat, beta)
  near <- check_neighbourhood(nmax, nmin, maxdist, sites$points)
  fold <- check_folds(nfold, sites)
  codes <- match(fold, unique(fold))
  others <- length(codes) - tabulate(codes)
  global <- near$nmin <= min(others) && is_global_kriging(near, length(codes), max(others))
  model <- kriging_model(model, sites)
  system <- system_of_sites(sites, model)
  found <- if (global) leave_out_globally(system, codes) else leave_out_locally(system, codes, near)
  found$mean <- found$mean + known_trend(sites, sites$beta)$offset
  columns <- settle_kriging(found, sites$rows)
  observed <- drop(unname(sites$response))
  residual <- observed - columns$var1.pred
  columns <- c(
    columns,
    list(observed = observed, residual = residual, zscore = residual / sqrt(columns$var1.var), fold = fold)
  )
  result <- located_result(columns, complete_places(data, sites$rows), sites$points$coords, "kriging_cv")
  attr(result, "model") <- model
  attr(result, "variable") <- names(sites$frame)[1]
  result
}

#' The geometry and the row names of some rows of a data frame; NULL for anything else
#' @param rows (integer) The rows.
#' @noRd
complete_places <- function(data, rows) {
  if (!is.data.frame(data)) return(NULL)
  table <- plain_table(data)[rows, 0]
  if (!inherits(data, "sf") || !requireNamespace("sf", quietly = TRUE)) return(table)
  structure(sf::st_sf(geometry = sf_geometry(data)[rows]), row.names = .row_names_info(table, 0L))
}

#' The fold of each site
#' @param sites (list) From `kriging_sites()`.
#' @noRd
check_folds <- function(nfold, sites) {
  count <- sites$points$n
  if (is.null(nfold)) return(seq_len(count))
  rows <- count + length(sites$omitted)
  if (length(nfold) == 1) {
    folds <- check_count(nfold, 2, rows)
    return(if (folds >= count) seq_len(count) else sample(rep_len(seq_len(folds), count)))
  }
  if (!is.atomic(nfold) || length(nfold) != rows) {
    refuse("nfold", paste("a number of folds, or the fold of each of the", rows, "rows of `data`"), nfold)
  }
  fold <- unname(c(nfold))[sites$rows]
  if (anyNA(fold)) {
    abort("missing", "`nfold` is missing at ", name_rows(sites$rows[is.na(fold)]), ". Give every row a fold.")
  }
  if (length(unique(fold)) < 2) abort("argument", "`nfold` puts all sites in one fold. Give at least two.")
  fold
}

#' The system of some of the sites
#' @param system (list) From `kriging_system()`.
#' @noRd
subset_system <- function(system, rows) {
  system$points <- bare_points(system$points, rows)
  system$observed$values <- system$observed$values[rows]
  system$observed$design <- system$observed$design[rows, , drop = FALSE]
  system
}

#' Some of the sites as targets that do not see their own folds
#' @param codes (integer) The fold of each site, from 1.
#' @noRd
sites_as_targets <- function(system, rows, codes) {
  list(
    points = bare_points(system$points, rows), design = system$observed$design[rows, , drop = FALSE],
    folds = codes[rows]
  )
}

#' Predict each site from its neighbours in other folds
#' @noRd
leave_out_locally <- function(system, codes, near) {
  system$observed$folds <- codes
  krige_in_parts(system, length(codes), near, function(rows) sites_as_targets(system, rows, codes))
}

#' Predict each site from all the sites of other folds
#' @noRd
leave_out_globally <- function(system, codes) {
  turn <- order(codes)
  sorted <- subset_system(system, turn)
  found <- core_run(wrap__krige_left_out, sorted$points, sorted$observed, cumsum(tabulate(codes)))
  found <- lapply(found, function(column) replace(column, turn, column))
  found$mean <- found$mean + system$level
  # Where a fold holds all there is of some term, its other sites can still be predicted, by a system of their own.
  unknown <- unique(codes[found$outcome == kriging_outcomes[["trend"]]])
  for (fold in unknown[tabulate(codes)[unknown] > 1]) {
    rows <- which(codes == fold)
    own <- krige_part(subset_system(system, -rows), sites_as_targets(system, rows, codes), NULL)
    found <- Map(function(column, values) replace(column, rows, values), found, own)
  }
  found
}

#' Whether an object still has the columns of a cross-validation
#' @param x (any) What to look at.
#' @noRd
is_cross_validation <- function(x) {
  is.data.frame(x) && all(vapply(c("var1.pred", "observed", "residual", "zscore"), function(name) {
    is.numeric(.subset2(x, name))
  }, NA))
}

#' @rdname kriging_cv
#' @export
summary.kriging_cv <- function(object, ...) {
  if (!is_cross_validation(object)) return(NextMethod())
  known <- !is.na(object$zscore)
  n <- sum(known)
  if (n == 0) abort("missing", "No site could be predicted, so there is nothing to sum up. Widen the neighbourhood.")
  residual <- object$residual[known]
  msz <- mean(object$zscore[known]^2)
  chance <- stats::qchisq(c(0.005, 0.995), n) / n
  verdict <- if (msz > max(1.25, chance[2])) "too small" else if (msz < min(0.8, chance[1])) "too large" else "credible"
  structure(
    list(
      n = n, bias = mean(residual), rmse = sqrt(mean(residual^2)), sd = stats::sd(object$observed[known]), msz = msz,
      coverage = mean(abs(object$zscore[known]) <= stats::qnorm(0.975)), verdict = verdict
    ),
    class = "summary.kriging_cv", variable = attr(object, "variable"), unpredicted = sum(!known),
    folds = length(unique(.subset2(object, "fold")))
  )
}

#' @export
print.summary.kriging_cv <- function(x, digits = 3, ...) {
  shown <- function(value) format(value, digits = digits)
  folds <- attr(x, "folds")
  cat(
    "Cross-validation of kriging", if (!is.null(attr(x, "variable"))) paste(" of", attr(x, "variable")), ": ",
    counted(x$n, "site"), if (folds > 0 && folds < x$n) paste(" in", folds, "folds"),
    if (attr(x, "unpredicted") > 0) paste0(", and ", attr(x, "unpredicted"), " that could not be predicted"), "\n\n",
    "Bias (mean residual)    ", shown(x$bias), "\n",
    "Root mean square error  ", shown(x$rmse), " (the values' standard deviation is ", shown(x$sd), ")\n",
    "Mean squared z-score    ", shown(x$msz), " (1 is ideal)\n",
    "95% intervals cover     ", shown(100 * x$coverage), "% of the sites\n\n",
    sep = ""
  )
  times <- paste("The errors are", format(sqrt(x$msz), digits = 2), "times as large as the standard errors say")
  writeLines(strwrap(switch(x$verdict,
    credible = "The kriging variances can be believed: the errors are about as large as they say.",
    `too small` = paste0(
      "The kriging variances are too small. ", times, ", so the intervals are too narrow. Look for outliers, ",
      "transform a skewed variable, or fit a model with a larger nugget."
    ),
    `too large` = paste0(
      "The kriging variances are too large. ", times, ", so the intervals are wider than they need be. Try a ",
      "smoother model or a smaller nugget."
    )
  )))
  invisible(x)
}
