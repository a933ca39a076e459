# Fits whose parameters mean little.

#' Warn where a fit shows no sill or no structure
#' @param bins (list) From `as_bins()`, with any `headings`.
#' @param chosen (flag) Whether the type of model was chosen among several.
#' @param noise (list) From `sampling_noise()`.
#' @noRd
warn_of_shape <- function(parts, bins, chosen, noise) {
  structured <- lapply(parts, `[`, parts$model != "Nug")
  if (length(structured$model) == 0) return(invisible())
  curve <- semivariance(structured, bins$dist, bins$headings)
  if (diff(range(curve)) <= 1e-6 * max(semivariance(parts, bins$dist, bins$headings))) {
    warn(
      "no_structure",
      "The variogram is flat from its first bin, so the range is not determined. Try a smaller `width`."
    )
  } else if (is_like_noise(bins, curve, noise)) {
    warn(
      "no_structure", "A nugget alone explains the variogram: it rises no more than one of independent values often ",
      "does. So the sill and range may be noise. Test for dependence with `semivariogram(nsim = 999)`."
    )
  } else if (if (any(is_unbounded(structured))) chosen else stays_below_sill(structured, max(bins$dist))) {
    warn(
      "no_sill", "The variogram reaches no sill within the cutoff, so the sill and range are not determined. ",
      "Put a trend in the formula, raise `cutoff`, or use the \"Pow\" model."
    )
  }
}

#' Whether structures stay well below their sill along their major axes
#' @param reach (number) The largest distance.
#' @noRd
stays_below_sill <- function(parts, reach) {
  max(semivariance(parts, reach * seq_len(50) / 50)) < 0.8 * sum(parts$psill)
}

#' How much the variogram of independent values varies, as far as a variogram records it
#' @param id (string) The variable.
#' @param anisotropy (flag) Whether an ellipse was fitted, which lets a model follow more of the noise.
#' @return The `variance` of a bin of one pair and the `drift` between bins, both relative to the variogram's level, and
#'   the `threshold` that a rise must pass, in standard errors.
#' @noRd
sampling_noise <- function(v, id, anisotropy = FALSE) {
  kurtosis <- if (is.numeric(attr(v, "kurtosis"))) unname(attr(v, "kurtosis")[id])
  kurtosis <- if (isTRUE(kurtosis >= 1)) kurtosis else 3
  # Cressie's estimator is as variable as the usual one is for normal values, whatever the tails.
  if (identical(attr(v, "what"), "Cressie's semivariance")) kurtosis <- 3
  sites <- one_number(attr(v, "sites"))
  list(
    variance = (kurtosis + 1) / 2, drift = if (isTRUE(sites > 0)) 0.7 * sqrt((kurtosis - 1) / sites) else 0,
    threshold = if (anisotropy) 3.2 else 2.4
  )
}

#' Whether the rise of a variogram along a fitted curve is within its noise
#'
#' Each bin varies with the inverse of its pairs. Bins also drift together, however many pairs they have, because
#' sites near the edge of the map have fewer distant partners.
#' @param curve (numeric) The fitted structures at each bin.
#' @noRd
is_like_noise <- function(bins, curve, noise) {
  level <- stats::weighted.mean(bins$gamma, bins$np)
  if (level <= 0 || any(bins$gamma < 0)) return(FALSE)
  shape <- (curve - stats::weighted.mean(curve, bins$np)) / diff(range(curve))
  information <- sum(bins$np * shape^2)
  rise <- sum(bins$np * shape * bins$gamma / level) / information
  rise < max(noise$threshold * sqrt(noise$variance / information), noise$drift)
}
