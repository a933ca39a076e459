#' Moran's I for regression residuals
#'
#' Residuals are correlated even where the errors are not, so [moran.test()] does not suit them. This test uses their
#' exact mean and variance under independent normal errors, and never forms an n by n matrix.
#'
#' @param model (lm) A least-squares fit, with or without weights, with a row for each region.
#' @param resfun (function) Gives the residuals to test.
#' @param naSubset (flag) Drop from the weights the regions that the model left out.
#' @inheritParams moran.test
#' @return An `htest` whose `estimate` holds I, its expectation and its variance.
#' @references Cliff and Ord (1981), Spatial Processes, Pion, section 8.3.
#' @examples
#' nc <- nc_sids()
#' fit <- lm(I(sids74 / births74) ~ I(nonwhite74 / births74), nc)
#' lm.morantest(fit, nb2listw(poly2nb(nc)))
#' @importFrom stats weighted.residuals
#' @export
lm.morantest <- function(model, listw, zero.policy = attr(listw, "zero.policy"), alternative = "greater",
                         spChk = NULL, resfun = weighted.residuals, naSubset = TRUE) {
  alternative <- check_alternative(alternative)
  fit <- residual_sites(model, listw, zero.policy, spChk, naSubset, resfun)
  test <- residual_moran(unit_weights(fit$weights), fit$basis, fit$residuals)
  data_name <- paste0(model_label(model), "\nweights: ", label(substitute(listw)), "\n")
  test <- normal_test(test$z, test$estimate, alternative, "Global Moran I for regression residuals", data_name)
  # spdep's deviate and p-value are one-by-one matrices.
  test[1:2] <- list(structure(matrix(test$statistic), names = names(test$statistic)), matrix(test$p.value))
  structure(test[c(1:3, 5, 4, 6)], class = "htest")
}

#' The deviate `z` and the `estimate` of Moran's I for residuals
#' @param residuals (double) The residuals; NA for a perfect fit.
#' @noRd
residual_moran <- function(weights, basis, residuals) {
  sums <- weight_sums(weights)
  check_moments(sums, sums$sites - sums$islands, ncol(basis) + 2)
  residuals <- residuals / max(abs(residuals))
  sums$cross <- if (anyNA(residuals)) NA_real_ else cross_product(weights, "product", residuals) / sum(residuals^2)
  moments <- residual_moments(residual_form(weights, basis, FALSE), sums)
  list(
    z = c(`Moran I statistic standard deviate` = moran_deviate(moments)),
    estimate = c(`Observed Moran I` = moments$statistic, Expectation = moments$expectation, Variance = moments$variance)
  )
}

#' The call of a model, for `data.name`
#' @noRd
model_label <- function(model) {
  text <- gsub("\\s+", " ", paste(deparse(model$call, nlines = 50L), collapse = ""))
  paste0("\n", paste(strwrap(paste("model:", text)), collapse = "\n"))
}

#' The `residuals` of a fit, the orthonormal `basis` of its weighted design, and the `weights` of its sites
#' @noRd
residual_sites <- function(model, listw, zero.policy, spChk, naSubset, resfun) {
  check_linear_model(model)
  weights <- as_weights(listw)
  check_islands(weights, zero.policy)
  omitted <- if (check_flag(naSubset) && is.numeric(model$na.action)) as.integer(model$na.action)
  check_site_values(c(model$residuals, omitted), weights$n, "residuals(model)")
  model$na.action <- NULL
  rows <- setdiff(seq_len(weights$n), omitted)
  if (!is.null(model$weights)) rows <- rows[model$weights != 0]
  if (length(rows) < weights$n) {
    ids <- weights$ids
    weights <- subset_weights(weights, seq_len(weights$n) %in% rows)
    check_islands(weights, zero.policy, rows, ids)
  }
  check_class(resfun, "function", "a function, such as weighted.residuals")
  residuals <- as_variable(rethrow(resfun(model), "argument", "`resfun` failed"), "resfun(model)")
  check_site_values(residuals, weights$n, "resfun(model)")
  if (!all(is.finite(residuals))) {
    abort("missing", "`resfun` gives no finite residual at ", name_rows(rows[!is.finite(residuals)]), ".")
  }
  if (check_flag(spChk %||% settings$check_ids, "spChk")) {
    check_order(names(residuals), weights$ids, TRUE, "residuals(model)")
  }
  if (max(abs(model$residuals)) <= 1e-13 * max(abs(model$fitted.values))) {
    warn("constant", "The model fits perfectly, so its residuals are rounding error and the result is NA.")
    residuals[] <- NA
  }
  basis <- if (model$rank > 0) qr.qy(model$qr, diag(1, weights$n, model$rank)) else matrix(0, weights$n, 0)
  list(residuals = unname(residuals), basis = basis, weights = weights)
}

#' Insist on a linear model of one response, with its QR decomposition
#' @noRd
check_linear_model <- function(model) {
  check_class(model, "lm", "a fit from lm()")
  parts <- if (is.list(model)) model[c("residuals", "fitted.values", if (!is.null(model[["weights"]])) "weights")]
  whole <- !is.null(parts) && all(vapply(parts, is_finite_numeric, NA), lengths(parts) == NROW(parts[[1]])) &&
    identical(one_number(model[["rank"]]), as.double(if (inherits(model[["qr"]], "qr")) model[["qr"]]$rank else 0))
  if (!whole) abort("argument", "`model` must have one response and keep its parts. Fit it again with plain lm().")
}

#' What the moments of residuals need to know of the matrix A of a quadratic form
#' @param weights (list) Flat weights.
#' @param basis (matrix) Orthonormal columns U that span the design.
#' @param geary (flag) Whether A is Geary's matrix, or Moran's: the symmetric part of the weights.
#' @return The `probes` U and AU, the `rank`, and what the traces of A and its square lose to the design.
#' @noRd
residual_form <- function(weights, basis, geary) {
  reversed <- core(wrap__transpose_weights, weights)
  image <- (lag_values(weights, basis) + lag_values(reversed, basis)) / 2
  if (geary) image <- (core(wrap__weight_row_sums, weights) + core(wrap__weight_row_sums, reversed)) * basis - 2 * image
  gram <- crossprod(basis, image)
  list(
    probes = c(basis, image), rank = ncol(basis), geary = geary, trace_loss = sum(diag(gram)),
    square_loss = 2 * sum(image^2) - sum(gram^2)
  )
}

#' The `statistic`, `expectation` and `variance` of a ratio of quadratic forms in residuals
#' @param form (list) From `residual_form()`.
#' @param sums (list) From `weight_sums()`, with the `cross` product over the sum of squares.
#' @noRd
residual_moments <- function(form, sums) {
  n <- sums$sites - sums$islands
  free <- n - form$rank
  trace <- (if (form$geary) 2 * sums$S0 else 0) - form$trace_loss
  square <- (if (form$geary) sums$S2 + 2 * sums$S1 else sums$S1 / 2) - form$square_loss
  factor <- if (form$geary) (n - 1) / (2 * sums$S0) else n / sums$S0
  list(
    statistic = factor * sums$cross, expectation = factor * trace / free,
    variance = factor^2 * 2 * (square - trace^2 / free) / (free * (free + 2))
  )
}
