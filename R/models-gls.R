#' Geostatistical regression: generalised least squares with errors that are correlated by distance
#'
#' Fits a linear regression whose errors have a covariance that falls with the distance between sites. The covariance
#' is either given, or estimated by restricted or full maximum likelihood (REML or ML). The coefficients, standard
#' errors and log-likelihood of an exact fit are those of `nlme::gls()`.
#'
#' @section Large data:
#' The time of an exact fit grows with the cube of the number of sites. So above 5,000 sites, Vecchia's approximation
#' is used instead, and the title of the fit says so. It puts the sites in order from coarse to fine, and lets each
#' depend on the earlier ones only through the 30 nearest of them. Its time and memory are proportional to the number
#' of sites, and it takes up to three coordinates.
#'
#' The approximation is least accurate for very smooth fields with a large nugget. To check it, double `neighbours`
#' and see whether the estimates move.
#'
#' @param formula (formula or string) The model, as in [stats::lm()]. Collinear columns are named in a warning and get
#'   `NA` coefficients.
#' @param data (sf, sp or data frame) A row for each site. Polygons stand for their centroids.
#' @param model (string or variogram model) `"Exp"`, `"Sph"`, `"Gau"` or `"Mat"`, to estimate its sill, range and
#'   nugget. A complete [variogram_model()] is taken as the known covariance. The anisotropy of a model is always taken
#'   as known; [fit_variogram()] estimates it.
#' @param locations (formula, matrix or NULL) The coordinates of a plain data frame, as in `~ x + y`.
#' @param method (string) `"REML"` or `"ML"`. Compare models with different covariates under `"ML"` only.
#' @param nugget (flag) Estimate a nugget. Each observation has its own, so sites may be repeated.
#' @param kappa (number) The smoothness of the `"Mat"` (Matern) model.
#' @param rescale (flag) Estimate a common factor on the sills of a given model, as `nlme::gls()` does with a fixed
#'   correlation.
#' @param longlat (flag or NULL) Whether the coordinates are longitude and latitude, so that distances are in
#'   kilometres. `NULL` follows their CRS.
#' @param na.action (function) `na.omit` drops incomplete rows, `na.exclude` also pads the residuals and fitted values,
#'   and `na.fail` refuses.
#' @param neighbours (count or NULL) Use Vecchia's approximation with so many neighbours, up to 200. `NULL` gives the
#'   exact fit up to 5,000 sites, and 30 neighbours above that.
#' @return A model with the methods in [spautocor-models]. Its fitted values are the trend, and its residuals are the
#'   correlated errors. Its `variogram` is the covariance model, which [kriging()] and `gstat::krige()` take.
#' @references Vecchia (1988), Journal of the Royal Statistical Society B 50, 297-312. Guinness (2018), Technometrics
#'   60, 415-429.
#' @seealso [predict.spatial_gls()] to krige from the fit, [semivariogram()] to look at the dependence first, and
#'   [spatial_lm()] for dependence between neighbouring regions.
#' @concept GLS
#' @concept Gaussian process
#' @concept Vecchia approximation
#' @concept nearest-neighbour Gaussian process
#' @examples
#' nc <- nc_sids()
#' fit <- spatial_gls(I(100 * nonwhite74 / births74) ~ log(births74) + east, nc, model = "Sph")
#' summary(fit)
#' coef(update(fit, neighbours = 15))
#' @export
spatial_gls <- function(formula, data, model = "Exp", locations = NULL, method = "REML", nugget = TRUE, kappa = 0.5,
                        rescale = FALSE, longlat = NULL, na.action = na.omit, neighbours = NULL) {
  method <- check_choice(method, c("REML", "ML"))
  rescale <- check_flag(rescale)
  terms <- one_response(located_model(formula, data, locations, longlat, na.action))
  parts <- covariance_structures(model, check_flag(nugget), kappa, terms$points)
  neighbours <- vecchia_neighbours(neighbours, terms$points)
  given <- !anyNA(parts$psill)
  design <- full_rank_design(terms$design, if (given) 0 else 2)
  plain <- least_squares(terms$y, terms$offset, design$basis)
  problem <- covariance_problem(terms$points, parts, neighbours, cbind(plain$residuals / plain$size, design$basis))
  problem$restricted <- method == "REML"
  if (!given) parts <- estimate_covariance(problem, parts)
  known_sill <- if (given && !rescale) sum(parts$psill) / plain$size^2
  fit <- correlated_fit(problem, parts, known_sill) %||% refuse_singular()
  parts$psill <- parts$psill / sum(parts$psill) * fit$sigma2 * plain$size^2
  shift <- fit$coefficients * plain$size
  result <- new_model(call = match.call(), class = "spatial_gls", design = design, terms = terms, fit = list(
    coefficients = plain$coefficients + shift, residuals = plain$residuals - drop(design$basis %*% shift),
    covariance = fit$covariance * plain$size^2, sigma2 = sum(parts$psill), df.residual = terms$points$n - length(shift),
    loglik = fit$loglik - fit$count * log(plain$size) - problem$restricted * sum(log(abs(diag(design$triangle)))),
    df = length(shift) + is.null(known_sill) + if (given) 0 else length(parts$model)
  ))
  result$variogram <- structure(new_variogram_model(parts), unit = if (terms$points$metric != "planar") "km")
  result$title <- covariance_title(given, method, neighbours)
  result$loglik_count <- fit$count
  gain <- fit$loglik - normal_loglik(sum(problem$columns[, 1]^2), fit$count)
  result$independence <- ratio_test(gain, result$df - plain$df, formula)
  result$whitened <- replace(fit$residuals, problem$order, fit$residuals) / sqrt(fit$sigma2)
  result$points <- terms$points
  result$neighbours <- neighbours
  result$siting <- site_description(data, locations, longlat, terms$points)
  result
}

#' What a fit is, in words
#' @param given (flag) Whether the covariance was given.
#' @noRd
covariance_title <- function(given, method, neighbours) {
  paste0(
    "Generalised least squares, ", if (given) "with a given covariance" else paste("with a covariance by", method),
    if (!is.null(neighbours)) paste0(" (Vecchia's approximation, ", counted(neighbours, "neighbour"), ")")
  )
}

#' The structures of a covariance: all known, or one with an unknown sill and range
#' @param points (list) The sites.
#' @noRd
covariance_structures <- function(model, nugget, kappa, points) {
  if (is.character(model)) model <- variogram_model(NA, check_string(model), nugget = if (nugget) NA, kappa = kappa)
  parts <- as_structures(model, complete = FALSE, anisotropic = TRUE)
  if (any(is_anisotropic(parts)) && (points$metric != "planar" || points$dimension > 3)) {
    abort(
      "argument", "An anisotropic `model` needs up to three planar coordinates. Project them with sf::st_transform()."
    )
  }
  if (!anyNA(c(parts$psill, parts$range))) {
    if (total_sill(parts) <= 0 || any(parts$psill < 0)) abort("argument", "The sills of `model` must be positive.")
    return(parts)
  }
  structured <- parts$model[parts$model != "Nug"]
  estimable <- all(isTRUE(structured %in% c("Exp", "Sph", "Gau", "Mat")), length(parts$model) <= 2)
  if (!estimable) {
    abort(
      "argument",
      "To be estimated, `model` must be one of \"Exp\", \"Sph\", \"Gau\" and \"Mat\", with or without a nugget."
    )
  }
  parts$psill[] <- NA
  parts
}

#' The number of neighbours in Vecchia's approximation, or NULL for the exact fit
#' @param neighbours (any) The argument.
#' @noRd
vecchia_neighbours <- function(neighbours, points) {
  if (is.null(neighbours) && points$n <= 5000) return(NULL)
  neighbours <- check_count(neighbours %||% 30, 1, 200, "neighbours")
  # With every earlier site as a neighbour, the approximation is exact.
  if (neighbours >= points$n - 1) return(NULL)
  if (points$dimension > 3) {
    abort(
      "limit", "Vecchia's approximation takes up to 3 coordinates, but there are ", points$dimension,
      ". Use fewer, or an exact fit to at most 5000 sites."
    )
  }
  check_size(points$n * neighbours, "Vecchia's approximation", "Lower `neighbours`")
  neighbours
}
