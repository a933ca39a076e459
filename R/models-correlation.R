#' Test the correlation of two spatially autocorrelated variables
#'
#' Answers "are these two variables related?" when both vary smoothly over a map. Two smooth fields often look
#' correlated by chance, so [stats::cor.test()] finds a relation far too often. This modified t-test uses the ordinary
#' correlation, but replaces the number of sites by an effective sample size, which it estimates from the correlograms
#' of the two variables. It is the test of Clifford, Richardson and Hemon, with Dutilleul's correction.
#'
#' The classes of distance are narrow between near sites and widen with distance, so that short-range dependence is
#' seen on a large map too. Above 1,000 sites, distant sites are put into classes by groups, which keeps the time
#' nearly proportional to the number of sites. The effective sample size is kept between 3 and the number of sites.
#'
#' The test assumes that neither variable has a trend. Remove one with [detrend()], or use [spatial_lm()] or
#' [spatial_gls()] to allow for other covariates. Sites with a missing value are left out, with a message.
#'
#' @param x,y (numeric) The two variables, with a value for each site.
#' @param coords (matrix, data frame, sf or sp) The sites. Polygons stand for their centroids.
#' @param alternative (string) `"two.sided"`, `"greater"` or `"less"`.
#' @param method (string) `"pearson"`, or `"spearman"` to correlate the ranks, which suits skewed values and outliers.
#' @param conf.level (number) The level of the interval, which comes from Fisher's z with the effective sample size.
#' @param longlat (flag or NULL) Whether the coordinates are longitude and latitude. `NULL` follows their CRS.
#' @return An `htest`, with the added fields `effective.n`, `n`, and `naive.p.value`, which ignores the dependence.
#' @references Clifford, Richardson and Hemon (1989), Biometrics 45, 123-134. Dutilleul (1993), Biometrics 49, 305-314.
#' @seealso [moran_bv()], which relates one variable to the neighbours' values of the other, and [mean_test()].
#' @concept modified t-test
#' @concept Dutilleul
#' @concept bivariate spatial correlation
#' @examples
#' nc <- nc_sids()
#' spatial_cor_test(nc$nonwhite74 / nc$births74, nc$east, nc)
#' @export
spatial_cor_test <- function(x, y, coords, alternative = "two.sided", method = "pearson", conf.level = 0.95,
                             longlat = NULL) {
  data_name <- paste(label(substitute(x)), "and", label(substitute(y)))
  alternative <- check_alternative(alternative)
  ranked <- check_choice(method, c("pearson", "spearman")) == "spearman"
  conf.level <- check_number(conf.level, 0, 1, open = TRUE)
  sites <- located_pairs(x, y, as_points(coords, longlat, "coords", centroids = TRUE))
  n <- as.double(sites$points$n)
  scores <- Map(standardise, lapply(sites[c("x", "y")], if (ranked) rank else identity), c("x", "y"))
  constant <- scores$x$constant || scores$y$constant
  r <- if (constant) NA_real_ else max(min(mean(scores$x$z * scores$y$z), 1), -1)
  size <- if (constant) NA_real_ else correlation_sample_size(scores$x$z, scores$y$z, sites$points)
  test <- function(size) t_test(r, sqrt((1 - r^2) / (size - 2)), size - 2, 0, conf.level, alternative)
  fisher <- t_test(atanh(r), 1 / sqrt(max(size - 3, 1e-12)), Inf, 0, conf.level, alternative)
  structure(class = c("spatial_cor_test", "htest"), c(test(size)[c("statistic", "parameter", "p.value")], list(
    conf.int = tanh(fisher$conf.int), estimate = structure(r, names = if (ranked) "rho" else "cor"),
    null.value = c(correlation = 0), alternative = alternative,
    method = paste0("Modified t-test of ", if (ranked) "Spearman" else "Pearson", "'s correlation (Dutilleul)"),
    data.name = data_name, effective.n = size, n = n, naive.p.value = test(n)$p.value
  )))
}

#' Two variables and their `points`, without the sites where either is missing
#' @param x,y (any) The arguments.
#' @param points (list) From `as_points()`.
#' @noRd
located_pairs <- function(x, y, points) {
  values <- list(x = as_variable(x, "x"), y = as_variable(y, "y"))
  for (name in names(values)) {
    check_site_values(values[[name]], points$n, name)
    check_finite(values[[name]], name, points$ids)
  }
  sites <- located_values(replace(values$x, is.na(values$y), NA), points)
  if (sites$points$n < 5) {
    abort("length", "At least 5 sites with both values are needed, but there are ", sites$points$n, ".")
  }
  c(sites, list(y = unname(values$y[sites$rows])))
}

#' Dutilleul's effective sample size
#'
#' It is `1 + tr(B Sx) tr(B Sy) / tr(B Sx B Sy)`, where B centres and S is a correlation matrix that is constant in
#' each class of distance. The entries of an S that is estimated from centred values sum to zero.
#' @param x,y (double) Scores with mean zero and mean square one.
#' @noRd
correlation_sample_size <- function(x, y, points) {
  n <- length(x)
  sweep <- function(correlations) core_run(wrap__correlation_sums, points, list(x = x, y = y), correlations)
  sums <- do.call(cbind, sweep(NULL)[c("pairs", "x", "y")])
  classes <- merged_classes(sums[, "pairs"], max(n, 60))
  merged <- rowsum(sums, classes)
  correlations <- merged[, c("x", "y"), drop = FALSE] / merged[, "pairs"]
  rows <- sweep(list(x = correlations[classes, "x"], y = correlations[classes, "y"]))$row_products
  trace <- n + sum(merged[, "pairs"] * correlations[, "x"] * correlations[, "y"]) - 2 * rows / n
  min(max(1 + n^2 / max(trace, 1), 3), n)
}

#' Join consecutive classes until each has enough pairs
#' @param pairs (numeric) The count in each class.
#' @param fewest (number) The count that is enough.
#' @return The new number of each class.
#' @noRd
merged_classes <- function(pairs, fewest) {
  held <- Reduce(function(held, more) if (held >= fewest) more else held + more, pairs, accumulate = TRUE)
  full <- held >= fewest
  pmin(cumsum(c(1, full[-length(full)])), max(sum(full), 1))
}

#' @export
print.spatial_cor_test <- function(x, digits = getOption("digits"), ...) {
  NextMethod()
  shown <- function(value) format(value, digits = max(1, digits - 3))
  cat("Effective sample size ", shown(x$effective.n), " of ", as_text(x$n), "\n", sep = "")
  cat("Ignoring the dependence would give p = ", shown(x$naive.p.value), "\n\n", sep = "")
  invisible(x)
}
