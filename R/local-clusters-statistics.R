# The statistics of local_clusters(). Each rises or falls with a weighted sum over a site's neighbours, so one test of
# that sum serves them all.

#' Each site's sum of a term over its other neighbours, as `statistic`, with the sums of their weights
#' @param weights (list) Flat weights or a stencil.
#' @param term (string) "lag" or "squared".
#' @param power (number) The power that the weights are raised to.
#' @noRd
neighbourhoods <- function(weights, term, values, power = 1) {
  in_bands(weights, seq_len(weights$n), function(flat, band) {
    if (power != 1) flat$values <- flat$values^power
    sums <- core_run(wrap__local_neighbourhoods, flat, term, values)
    if (length(band) == weights$n) sums else lapply(sums, `[`, band)
  })
}

#' Each site's weighted sum over its other neighbours, with its deviate `z` under conditional permutation
#' @param sites (list) From `cluster_sites()`.
#' @param scores (double) The values, with mean zero and mean square one.
#' @param term (string) "lag" or "squared".
#' @return Also the `sum`, `squares` and `largest` of those weights, the site's `own`, and whether it is `linked`. A
#'   site is `at_risk` if it counts among the tests, and `fixed` if no draw can change its statistic.
#' @noRd
neighbour_sums <- function(sites, scores, term = "lag") {
  sums <- neighbourhoods(sites$weights, term, scores)
  n <- length(scores)
  squares <- scores * scores
  # The mean and the mean square of a term, over the other sites.
  if (term == "lag") {
    first <- -scores / (n - 1)
    second <- (n - squares) / (n - 1)
  } else {
    first <- (squares + 1) * n / (n - 1)
    second <- (squares * (squares + 6) - 4 * scores * mean(squares * scores) + mean(squares * squares)) * n / (n - 1)
  }
  variance <- (second - first * first) * ((n - 1) * sums$squares - sums$sum * sums$sum) / (n - 2)
  z <- deviate(sums$statistic - sums$sum * first, variance, sums$squares)
  c(sums, list(z = z, term = term, linked = sums$squares > 0, at_risk = TRUE, fixed = FALSE, two_sided = TRUE))
}

#' Local Moran's I, with the `levels` of its classes and the way to `classify` significant rows by their tail
#' @noRd
moran_clusters <- function(sites, scores) {
  found <- neighbour_sums(sites, scores)
  fixed <- abs(scores) < 1e-14
  utils::modifyList(found, list(
    statistic = scores * found$statistic, z = replace(sign(scores) * found$z, which(fixed), NA), fixed = fixed,
    levels = c("High-High", "Low-Low", "High-Low", "Low-High"),
    classify = function(rows, upper) c(2L, 3L, 4L, 1L)[1L + (scores[rows] > 0) + 2L * upper]
  ))
}

#' Getis and Ord's G, or G* if `star`
#' @noRd
g_clusters <- function(sites, scores, star = FALSE) {
  found <- neighbour_sums(sites, scores)
  x <- sites$x
  lagged <- neighbourhoods(sites$weights, "lag", x)$statistic
  if (star) {
    own <- ifelse(found$own == 0, found$largest, found$own)
    lagged <- (lagged + own * x) / if (identical(sites$weights$style, "W")) found$sum + own else 1
  }
  share <- lagged / (sum(x) - if (star) 0 else x)
  utils::modifyList(found, list(
    statistic = replace(share, !is.finite(share), NA), levels = c("Hot spot", "Cold spot"),
    classify = function(rows, upper) 2L - upper
  ))
}

#' Local Geary's C, in the classes of Anselin (2019)
#' @noRd
geary_c_clusters <- function(sites, scores) {
  found <- neighbour_sums(sites, scores, "squared")
  classify <- function(rows, upper) {
    high <- scores[rows] > 0
    high_lag <- neighbourhoods(sites$weights, "lag", scores)$statistic[rows] > 0
    ifelse(upper, 4L, ifelse(high == high_lag, 2L - high, 3L))
  }
  utils::modifyList(found, list(
    statistic = found$statistic * (1 - 1 / length(scores)),
    levels = c("High-High", "Low-Low", "Other Positive", "Negative"), classify = classify
  ))
}

#' Local join counts. Every site of the class counts among the tests, even if it has no join.
#' @noRd
joincount_clusters <- function(sites, scores) {
  found <- neighbour_sums(sites, scores)
  present <- sites$x == 1
  utils::modifyList(found, list(
    statistic = sites$x * neighbourhoods(sites$weights, "lag", sites$x)$statistic,
    z = replace(found$z, !present, NA), at_risk = present, two_sided = FALSE, levels = "Cluster",
    classify = function(rows, upper) rep(1L, length(rows))
  ))
}

cluster_statistics <- list(
  moran = moran_clusters,
  g = g_clusters,
  g_star = function(sites, scores) g_clusters(sites, scores, star = TRUE),
  geary = geary_c_clusters,
  joincount = joincount_clusters
)
