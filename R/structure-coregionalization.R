#' Fit a linear model of coregionalization
#'
#' Fits the direct and cross-variograms of several variables together. They share their structures and ranges, and
#' each structure's matrix of sills is kept positive definite at every step, so the model is always legal for
#' co-kriging. The variables are standardised for the fit, so their units do not matter.
#'
#' @param v (sample variogram) The variograms of several variables, from `semivariogram(cbind(a, b) ~ ...)` or gstat.
#' @param model (string or variogram model) The structures. Their ranges are kept where given, and otherwise fitted to
#'   the pooled direct variograms. Any anisotropy is kept. A name, such as `"Sph"`, stands for that structure and a
#'   nugget.
#' @return A list of class `coregionalization`: the `structures`; `sills`, a matrix for each structure; and `models`,
#'   a [variogram_model()] for each `id`. To co-krige with a gstat object `g`, set `g$model <- fit$models`.
#' @references Goulard and Voltz (1992), Mathematical Geology 24, 269-286.
#' @seealso [semivariogram()], and [fit_variogram()] for one variable.
#' @concept cokriging
#' @concept cross-variogram
#' @concept LMC
#' @examples
#' v <- semivariogram(
#'   cbind(nonwhite = nonwhite74 / births74, births = log(births74)) ~ east + north, nc_sids()
#' )
#' fit <- fit_lmc(v, variogram_model(NA, "Sph", 150, nugget = NA))
#' fit
#' plot(v, fit)
#' @export
fit_lmc <- function(v, model = "Sph") {
  bins <- as_bins(v)
  refuse_pseudo(v)
  parts <- as_structures(if (is_string(model)) variogram_model(model) else model, "model", FALSE, anisotropic = TRUE)
  variables <- attr(v, "variables") %||%
    rev(unique(bins$id[bins$id %in% attr(v, "direct")$id[attr(v, "direct")$is.direct]]))
  if (length(variables) < 2) {
    abort("argument", "`v` must hold several variables, as from `semivariogram(cbind(a, b) ~ 1, ...)`.")
  }
  pairs <- variable_pairs(variables, TRUE, "squared")
  shared <- lapply(bins, `[`, bins$id == variables[1])
  gamma <- lapply(pairs$id, function(id) bins$gamma[bins$id == id])
  odd <- which(!vapply(pairs$id, function(id) isTRUE(all.equal(bins$dist[bins$id == id], shared$dist)), NA))
  if (length(odd) > 0 || length(shared$dist) == 0) {
    abort(
      "argument", "`v` lacks \"", pairs$id[c(odd, 1)[1]],
      "\" or has other bins for it. Compute all variograms in one call."
    )
  }
  if (any(is_anisotropic(parts))) shared$headings <- variogram_headings(v, shared$rows)
  spread <- sqrt(vapply(gamma[match(variables, pairs$id)], mean, 0))
  if (!all(spread > 0)) abort("constant", "\"", variables[!spread > 0][1], "\" does not vary, so it has no sill.")
  scaled <- do.call(cbind, gamma) / rep(spread[pairs$a] * spread[pairs$b], each = length(shared$dist))
  parts$psill[] <- NA
  if (anyNA(parts$range)) {
    parts <- fit_structures(
      replace(shared, "gamma", list(rowMeans(scaled[, pairs$a == pairs$b, drop = FALSE]))),
      parts
    )$parts
    warn_of_shape(parts, shared, chosen = FALSE, noise = sampling_noise(v, variables[1]))
  }
  sills <- lapply(fit_sills(shared, scaled, pairs, parts), function(sill) {
    structure(sill * outer(spread, spread), dimnames = list(variables, variables))
  })
  model_of <- function(a, b) new_variogram_model(replace(parts, "psill", list(vapply(sills, `[`, 0, a, b))))
  models <- structure(Map(model_of, pairs$a, pairs$b), names = pairs$id)
  structures <- list2DF(parts[c("model", "range", "kappa", anisotropy_columns(parts))])
  structure(
    list(structures = structures, sills = structure(sills, names = make.unique(parts$model)), models = models),
    class = "coregionalization"
  )
}

#' Refuse pseudo cross-variograms, which a coregionalization would take for true ones
#' @noRd
refuse_pseudo <- function(v) {
  if (isTRUE(one_number(attr(v, "pseudo")) > 0)) {
    abort(
      "argument", "`v` holds pseudo cross-variograms, which fall where true ones rise, so they cannot be fitted here. ",
      "Use the sites that have all the variables, and leave out `pseudo`."
    )
  }
}

#' The matrices of sills, one structure at a time until none moves
#' @param gamma (matrix) A row for each bin and a column for each pair of variables.
#' @param pairs (list) From `variable_pairs()`.
#' @noRd
fit_sills <- function(bins, gamma, pairs, parts) {
  shape_of <- function(index) structure_shape(parts, index, bins$dist, bins$headings)
  shapes <- do.call(cbind, lapply(seq_along(parts$model), shape_of))
  heights <- apply(shapes, 2, max)
  shapes <- shapes / rep(heights, each = nrow(shapes))
  gram <- crossprod(shapes, shapes * bins$weight / sum(bins$weight))
  targets <- crossprod(shapes, gamma * bins$weight / sum(bins$weight))
  places <- cbind(pairs$a, pairs$b)
  as_matrix <- function(entries) replace(diag(max(places)), rbind(places, places[, 2:1]), c(entries, entries))
  # gstat refuses a singular matrix, so the eigenvalues stay just above zero.
  legal <- function(entries) {
    spectrum <- eigen(as_matrix(entries), symmetric = TRUE)
    (spectrum$vectors %*% (pmax(spectrum$values, 1e-7) * t(spectrum$vectors)))[places]
  }
  sills <- qr.coef(qr(gram), targets)
  sills[is.na(sills)] <- 0
  for (sweep in seq_len(5000)) {
    before <- sills
    for (k in seq_along(heights)) sills[k, ] <- legal(sills[k, ] + (targets[k, ] - gram[k, ] %*% sills) / gram[k, k])
    if (max(abs(sills - before)) < 1e-10) break
  }
  if (max(abs(sills - before)) > 1e-6) {
    warn("convergence", "The fit is legal but has not settled: the structures are too alike. Drop one.")
  }
  lapply(seq_along(heights), function(k) as_matrix(sills[k, ]) / heights[k])
}

#' @export
print.coregionalization <- function(x, digits = 4, ...) {
  cat("Linear model of coregionalization\n")
  for (k in seq_along(x$sills)) {
    range <- if (x$structures$model[k] != "Nug") paste(", range", format(x$structures$range[k], digits = digits))
    cat("\nSills of ", x$structures$model[k], range, ":\n", sep = "")
    print(x$sills[[k]], digits = digits, ...)
  }
  invisible(x)
}
