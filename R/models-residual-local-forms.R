# Local Moran's I at site i is u'Vu / u'u for the residuals u and the star-shaped matrix V = e v' + v e', where e marks
# the site and v holds its weights. Among residuals V has only two eigenvalues other than zero: a'b plus or minus
# |a| |b|, where a and b are the parts of e and v that the design does not explain.

#' The local statistics of a fit's residuals
#' @param select (any) The argument, or NULL for all sites.
#' @return For the `sites` selected: the `statistic`, which is NA in `tested` where it has no p-value; the eigenvalues
#'   `high` and `low`; their `labels`, `data_names`, `quadrants` and perhaps `weights`. Also the `fit`, its `df`, and
#'   the symmetric `links` with the `factors` that make each site's row into v.
#' @noRd
residual_stars <- function(model, select, nb, glist, style, zero.policy, spChk, resfun, save.Vi) {
  check_nb(nb, "nb")
  style <- check_choice(style, styles)
  listw <- nb2listw(nb, glist, "B", zero.policy)
  fit <- residual_sites(model, listw, zero.policy, spChk, lacks_rows(model, listw), resfun)
  n <- fit$weights$n
  check_residual_freedom(n, ncol(fit$basis))
  links <- core_run(wrap__symmetrise_weights, fit$weights)
  if (any(link_sources(links) == links$targets + 1L)) {
    abort("weights", "Local Moran's I needs weights in which no region is its own neighbour. See remove.self().")
  }
  sites <- selected_sites(select, fit$rows, length(nb))
  scaling <- star_scaling(links, style)
  lagged <- lag_values(links, fit$residuals)
  size <- max(abs(fit$residuals))
  statistic <- 2 * scaling$factors * (fit$residuals / size) * (lagged / size) / sum((fit$residuals / size)^2)
  labels <- paste(fit$rows[sites], as_text(fit$weights$ids[sites]))
  source <- paste("\n", substring(model_label(model), 2), "\nneighbours: nb style:", style, "\n")
  stars <- c(star_eigenvalues(links, scaling$factors, fit$basis, sites), list(
    sites = sites, statistic = statistic[sites], fit = fit, df = n - ncol(fit$basis), links = links,
    factors = scaling$factors, labels = labels,
    data_names = paste("region:", labels, source),
    quadrants = `row.names<-`(quadrants(fit$residuals, lagged, fit$residuals, lagged)[sites, ], fit$rows[sites]),
    weights = if (check_flag(save.Vi)) star_weights(listw, fit$rows, sites, style, scaling)
  ))
  c(stars, list(tested = testable_statistics(stars)))
}

#' The selected sites, as places among those that are tested
#' @param rows (integer) The rows on the map of those sites.
#' @param regions (count) The regions on the map.
#' @noRd
selected_sites <- function(select, rows, regions) {
  if (is.null(select)) return(seq_along(rows))
  chosen <- if (is.logical(select) && length(select) == regions) seq_len(regions)[select] else select
  sites <- if (is.numeric(chosen)) match(unique(trunc(as.double(chosen))), rows)
  if (length(sites) == 0 || anyNA(sites)) {
    refuse("select", paste0("row numbers from 1 to ", regions, ", of regions that the model has"), select)
  }
  sites
}

#' The `factors` that put each site's star into a style (Tiefelsdorf 2002), with `D` and `a` for `listw2star()`
#' @param links (list) Symmetric flat weights.
#' @noRd
star_scaling <- function(links, style) {
  sums <- core(wrap__weight_row_sums, links)
  n <- length(sums)
  norms <- if (style == "S") sqrt(core(wrap__weight_row_sums, with_values(links, links$values^2)))
  inverse <- switch(style, W = 1 / sums, S = 1 / norms)
  total <- switch(style, S = sum(norms), C = sum(sums))
  factors <- switch(style, W = n * inverse / 2, S = n^2 * inverse / (2 * total), C = n^2 / (2 * total), 1)
  list(factors = rep_len(replace(factors, !is.finite(factors), 0), n), D = inverse, a = total)
}

#' The eigenvalues `high` and `low` of some sites; zero where the design explains a site or its neighbours wholly
#' @param factors (double) From `star_scaling()`.
#' @param basis (matrix) Orthonormal columns that span the design.
#' @noRd
star_eigenvalues <- function(links, factors, basis, sites) {
  lagged <- (if (ncol(basis) > 0) lag_values(links, basis) else basis)[sites, , drop = FALSE]
  basis <- basis[sites, , drop = FALSE]
  squares <- core(wrap__weight_row_sums, with_values(links, links$values^2))[sites]
  own <- 1 - rowSums(basis^2)
  around <- squares - rowSums(lagged^2)
  free <- own > 1e-12 & around > 1e-12 * squares
  middle <- -factors[sites] * rowSums(basis * lagged) * free
  half_range <- abs(factors[sites]) * sqrt(own * around * free)
  list(high = middle + half_range, low = middle - half_range)
}

#' The statistics, with NA for those that lie outside their range, and a warning unless they belong to islands
#' @param stars (list) What `residual_stars()` has found.
#' @noRd
testable_statistics <- function(stars) {
  margin <- 1e-12 * (stars$high - stars$low)
  outside <- which(stars$statistic >= stars$high - margin | stars$statistic <= stars$low + margin)
  linked <- stars$sites[outside][degrees(stars$links)[stars$sites[outside]] > 0]
  if (length(linked) > 0) warn_of_range(paste("The statistic of", name_rows(stars$fit$rows[linked])))
  replace(stars$statistic, outside, NA)
}

#' Each selected site's star, as weights
#' @param scaling (list) From `star_scaling()`.
#' @noRd
star_weights <- function(listw, rows, sites, style, scaling) {
  n <- length(rows)
  check_size(2 * n * length(sites), "The weights of `save.Vi`", "Select fewer regions")
  regions <- seq_along(listw$neighbours)
  symmetric <- listw2U(if (n < length(regions)) subset.listw(listw, regions %in% rows, zero.policy = TRUE) else listw)
  lapply(sites, function(site) listw2star(symmetric, site, style, n, scaling$D, scaling$a, zero.policy = TRUE))
}

#' As `residual_root()`, once the job is known to be within the limits
#' @noRd
star_root <- function(stars, Omega) {
  n <- check_spectrum_size(nrow(stars$fit$basis), "Leave out `Omega`.")
  most <- floor(1e12 / n^3)
  if (length(stars$sites) > most) {
    abort(
      "limit", "With `Omega`, each region needs the eigenvalues of an n by n matrix. On ", n, " regions the limit is ",
      most, " tests in a call, but ", length(stars$sites), " are asked for. Choose fewer with `select`."
    )
  }
  residual_root(Omega, stars$fit$basis)
}

#' For each selected site, the eigenvalues of R M (V - statistic) M t(R)
#' @param root (matrix) R M.
#' @noRd
star_spectra <- function(stars, root) {
  covariance <- tcrossprod(root)
  lagged <- lag_values(stars$links, t(root))
  Map(stars$sites, stars$tested, f = function(site, statistic) {
    half <- tcrossprod(root[, site], stars$factors[site] * lagged[site, ])
    symmetric_eigenvalues(half + t(half) - statistic * covariance)
  })
}
