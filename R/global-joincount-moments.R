# The means and variances of join counts (Cliff and Ord 1981, 1.25 to 1.35). Each takes the result of `join_sums()`.

#' `n (n - 1) ... (n - k + 1)`
#' @param n (numeric) The counts.
#' @param k (count) The number of factors.
#' @noRd
falling <- function(n, k) {
  Reduce(function(product, step) product * (n - step), seq_len(k) - 1, 1)
}

#' Moments from the chances that one link, two that share a site, and two that share none are all joins
#' @param sums (list) From `join_sums()`.
#' @param one,touching,apart (numeric) The chances.
#' @noRd
join_moments <- function(sums, one, touching, apart) {
  mean <- sums$S0 * one / 2
  square <- sums$S1 * one + (sums$S2 - 2 * sums$S1) * touching + (sums$S0^2 + sums$S1 - sums$S2) * apart
  list(mean = mean, variance = square / 4 - mean^2)
}

#' Joins within each class, under non-free sampling
#' @noRd
same_class_moments <- function(sums) {
  chance <- function(k) falling(sums$counts, k) / falling(sums$n, k)
  join_moments(sums, chance(2), chance(3), chance(4))
}

#' Joins within each class, under free sampling
#' @noRd
free_join_moments <- function(sums) {
  share <- sums$counts / sums$sites
  join_moments(sums, share^2, share^3, share^4)
}

#' Joins between two classes
#' @param a,b (numeric) The sizes of the classes.
#' @noRd
mixed_class_moments <- function(sums, a, b) {
  n <- sums$n
  apart <- 4 * falling(a, 2) * falling(b, 2) / falling(n, 4)
  join_moments(sums, 2 * a * b / falling(n, 2), a * b * (a + b - 2) / falling(n, 3), apart)
}

#' The variance of all joins between different classes
#'
#' With islands, spdep counts all sites in one term and `n` in the others, and so does this.
#' @noRd
total_join_variance <- function(sums) {
  n <- sums$n
  square <- sums$S0^2
  apart <- (square + sums$S1 - sums$S2) / falling(n, 4)
  quartic <- function(count) (sums$S1 - sums$S2 + 2 * square * (2 * count - 3) / falling(n, 2)) / falling(n, 4)
  products <- symmetric_sums(sums$counts)
  terms <- c(
    (sums$S2 / falling(n, 2) - 4 * (n - 1) * apart) * products[2],
    4 * quartic(sums$sites) * symmetric_sums(sums$counts^2)[2],
    ((2 * sums$S1 - 5 * sums$S2 + 8 * square / (n - 1)) / falling(n, 3) + 12 * apart) * products[3],
    -8 * quartic(n) * products[4]
  )
  sum(terms) / 4
}

#' The sums of the products of one, two, three and four different values
#' @param values (numeric) The values.
#' @noRd
symmetric_sums <- function(values) {
  Reduce(function(sums, value) sums + value * c(1, sums[1:3]), values, numeric(4))
}

#' Normal deviates of join counts
#' @param joins (numeric) The counts.
#' @param moments (list) Their `mean` and `variance`.
#' @noRd
join_deviates <- function(joins, moments) {
  if (any(moments$variance < -1e-9 * moments$mean^2, na.rm = TRUE)) warn_of_no_variance()
  deviate(joins - moments$mean, moments$variance, moments$mean^2)
}

#' The deviate `z` and the `skewness` of the joins within a class: the cross product of its indicator
#' @param class (count) The number of the class.
#' @noRd
skewed_join_deviate <- function(sums, class) {
  share <- sums$counts[class] / sums$sites
  if (share %in% 0:1) return(list(z = NA_real_, skewness = NA_real_))
  spread <- sqrt(share * (1 - share))
  shape <- rbind((share * (1 - share)^(3:6) + (1 - share) * (-share)^(3:6)) / spread^(3:6))
  moments <- permutation_moments(sums$links, "product", shape, share / spread)
  standardise_cross(2 * sums$joins[class, class] / spread^2, moments)
}
