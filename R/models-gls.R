most_gls_sites <- 5000

#' Regression with errors that are correlated by distance
#'
#' Generalised least squares under a covariance model that is given, or estimated by restricted or full maximum
#' likelihood. The coefficients, standard errors and log-likelihood are those of `nlme::gls()`.
#'
#' The covariance matrix is dense, so the time grows with the cube of the number of sites. The limit is 5,000 sites,
#' which take some minutes; use [spatial_lm()] beyond it.
#'
#' @inheritParams spatial_lm
#' @inheritParams semivariogram
#' @param model (string or variogram model) `"Exp"`, `"Sph"`, `"Gau"` or `"Mat"`, to estimate its sill, range and
#'   nugget. A complete [variogram_model()] is taken as the known covariance.
#' @param method (string) `"REML"` or `"ML"`. Compare models with different covariates under `"ML"` only.
#' @param nugget (flag) Estimate a nugget.
#' @param kappa (number) The smoothness of the `"Mat"` model.
#' @param rescale (flag) Estimate a common factor on the sills of a given model, as `nlme::gls()` does with a fixed
#'   correlation.
#' @return A model with the methods in [spautocor-models]. Its `variogram` is the covariance model, which
#'   `gstat::krige()` takes.
#' @examples
#' nc <- nc_sids()
#' summary(spatial_gls(I(1000 * sids79 / births79) ~ I(nonwhite79 / births79), nc, model = "Exp"))
#' @export
spatial_gls <- function(formula, data, model = "Exp", locations = NULL, method = "REML", nugget = TRUE, kappa = 0.5,
                        rescale = FALSE, longlat = NULL, na.action = na.omit) {
  method <- check_choice(method, c("REML", "ML"))
  terms <- one_response(located_model(formula, data, locations, longlat, na.action))
  if (terms$points$n > most_gls_sites) {
    abort(
      "limit", "There are ", terms$points$n, " sites, and spatial_gls() takes at most ", most_gls_sites,
      ". Use spatial_lm(), which is sparse."
    )
  }
  parts <- covariance_structures(model, check_flag(nugget), kappa)
  given <- !anyNA(parts$psill)
  design <- full_rank_design(terms$design, if (given) 0 else 2)
  plain <- least_squares(terms$y, terms$offset, design$basis)
  problem <- list(
    distances = core_run(wrap__all_distances, terms$points),
    columns = cbind(plain$residuals / plain$size, design$basis),
    restricted = method == "REML"
  )
  if (!given) parts <- estimate_covariance(problem, parts)
  known_sill <- if (given && !check_flag(rescale)) sum(parts$psill) / plain$size^2
  fit <- correlated_fit(problem, parts, known_sill)
  if (is.null(fit)) refuse_singular()
  parts$psill <- parts$psill / sum(parts$psill) * fit$sigma2 * plain$size^2
  shift <- fit$coefficients * plain$size
  result <- new_model(call = match.call(), class = "spatial_gls", design = design, terms = terms, fit = list(
    coefficients = plain$coefficients + shift, residuals = plain$residuals - drop(design$basis %*% shift),
    covariance = fit$covariance * plain$size^2, sigma2 = sum(parts$psill), df.residual = terms$points$n - length(shift),
    loglik = fit$loglik - fit$count * log(plain$size) - problem$restricted * sum(log(abs(diag(design$triangle)))),
    df = length(shift) + is.null(known_sill) + if (given) 0 else length(parts$model)
  ))
  result$variogram <- structure(new_variogram_model(parts), unit = if (terms$points$metric != "planar") "km")
  result$title <- paste(
    "Generalised least squares,",
    if (given) "with a given covariance" else paste("with a covariance by", method)
  )
  result$loglik_count <- fit$count
  result
}

#' The structures of a covariance: all known, or one with an unknown sill and range
#' @noRd
covariance_structures <- function(model, nugget, kappa) {
  if (is.character(model)) model <- variogram_model(NA, check_string(model), nugget = if (nugget) NA, kappa = kappa)
  parts <- as_structures(model, complete = FALSE)
  if (!anyNA(c(parts$psill, parts$range))) {
    if (total_sill(parts) <= 0 || any(parts$psill < 0)) abort("argument", "The sills of `model` must be positive.")
    return(parts)
  }
  structured <- parts$model[parts$model != "Nug"]
  if (!isTRUE(structured %in% c("Exp", "Sph", "Gau", "Mat")) || length(parts$model) > 2) {
    abort(
      "argument",
      "To be estimated, `model` must be one of \"Exp\", \"Sph\", \"Gau\" and \"Mat\", with or without a nugget."
    )
  }
  parts$psill[] <- NA
  parts
}

#' The error for a singular covariance
#' @noRd
refuse_singular <- function() {
  abort("singular", "The covariance matrix is singular: sites are repeated, or the model is too smooth. Add a nugget.")
}

#' The fit under some structures, or NULL if their matrix is singular
#' @param problem (list) The `distances`, the response and design as `columns`, and whether it is `restricted`.
#' @param sigma2 (number or NULL) The total sill, where it is known.
#' @noRd
correlated_fit <- function(problem, parts, sigma2 = NULL) {
  n <- nrow(problem$columns)
  parts$psill <- parts$psill / sum(parts$psill)
  # The nugget is each site's own, so two sites at one place share only the structured part.
  shared <- lapply(parts, `[`, parts$model != "Nug")
  whitened <- core_run(
    wrap__whiten_columns,
    1,
    sum(shared$psill) - semivariance(shared, problem$distances),
    n,
    problem$columns
  )
  if (is.na(whitened$log_determinant)) return(NULL)
  columns <- matrix(whitened$columns, n)
  fit <- stats::.lm.fit(columns[, -1, drop = FALSE], columns[, 1], tol = 1e-14)
  triangle <- fit$qr[seq_len(fit$rank), , drop = FALSE]
  squares <- sum(fit$residuals^2)
  count <- n - problem$restricted * fit$rank
  variance <- sigma2 %||% (squares / count)
  list(
    coefficients = fit$coefficients, sigma2 = variance, count = count,
    covariance = chol2inv(triangle) * (sigma2 %||% (squares / (n - fit$rank))),
    loglik = -(count * log(2 * pi * variance) + squares / variance) / 2 - whitened$log_determinant -
      problem$restricted * sum(log(abs(diag(triangle))))
  )
}

#' The structures with the most likely range and share of nugget
#' @noRd
estimate_covariance <- function(problem, parts) {
  reach <- max(problem$distances)
  if (reach == 0) abort("geometry", "All points are at the same place, so there is no range to estimate.")
  is_nugget <- parts$model == "Nug"
  free <- seq_along(is_nugget)
  at <- function(position) {
    share <- c(position, 0)[2]
    replace(
      parts,
      c("psill", "range"),
      list(ifelse(is_nugget, share, 1 - share), ifelse(is_nugget, 0, reach * exp(position[1])))
    )
  }
  depth <- function(position) if (anyNA(position)) Inf else -(correlated_fit(problem, at(position))$loglik %||% -Inf)
  lower <- c(log(min(problem$distances[problem$distances > 0]) / reach / 10), 0)[free]
  upper <- c(log(20), 0.999)[free]
  small <- nrow(problem$columns) <= 1000
  ranges <- seq(max(lower[1], log(if (any(is_nugget)) 0.003 else 1e-4)), 0.5, length.out = if (small) 16 else 6)
  grid <- unname(as.matrix(expand.grid(list(ranges, if (small) c(0.05, 0.3, 0.7) else 0.3)[free])))
  depths <- apply(grid, 1, depth)
  if (all(is.infinite(depths))) refuse_singular()
  starts <- utils::head(order(depths), min(sum(is.finite(depths)), if (small) 3 else 1))
  runs <- lapply(starts, function(start) {
    stats::nlminb(grid[start, ], depth, lower = lower, upper = upper, control = list(rel.tol = 1e-9))
  })
  best <- runs[[which.min(vapply(runs, `[[`, 0, "objective"))]]
  values <- c(`the range` = reach * exp(best$par[1]), `the nugget's share` = best$par[2])[free]
  warn_of_optimum(
    best$iterations < 150 && best$evaluations[[1]] < 200,
    values[best$par <= lower + 1e-6 | best$par >= upper - 1e-6]
  )
  at(best$par)
}
