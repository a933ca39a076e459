#' Getis-Ord General G test for high or low clustering
#'
#' The global G is the sum of the products `x[i] * x[j]` over neighbours, divided by their sum over all pairs of
#' regions. It is above its expectation where high values cluster (hot spots), and below it where low values do
#' (cold spots). The variable must not be negative, and binary weights suit it best.
#'
#' @inheritParams moran.test
#' @param B1correct (flag) `FALSE` reproduces a misprint in the variance that CrimeStat followed.
#' @param adjust.x (flag) Leave the values of islands out of the denominator and the moments.
#' @param Arc_all_x (flag) Keep the values of islands in one factor of the denominator, as ArcGIS does.
#' @return An `htest` whose `estimate` holds G, its expectation and its variance.
#' @references Getis and Ord (1992), Geographical Analysis 24, 189-206.
#' @seealso [localG()] and [local_clusters()] for the hot spots themselves (Gi and Gi*), and [moran.test()].
#' @concept Getis-Ord
#' @concept hot spot
#' @concept global spatial autocorrelation
#' @examples
#' nc <- nc_sids()
#' globalG.test(nc$nonwhite74 / nc$births74, nb2listw(poly2nb(nc), style = "B"))
#' @export
globalG.test <- function(x, listw, zero.policy = attr(listw, "zero.policy"), alternative = "greater", spChk = NULL,
                         adjust.n = TRUE, B1correct = TRUE, adjust.x = TRUE, Arc_all_x = FALSE, na.action = na.fail,
                         tail = "normal") {
  alternative <- check_alternative(alternative)
  sums <- general_g_sums(x, listw, zero.policy, na.action, spChk, check_flag(adjust.x), wants_skewed_tail(tail))
  if (!isTRUE(listw[["style"]][1] %in% c("B", "C", "U"))) warn("style", "Binary weights (style \"B\") are recommended.")
  n <- tested_count(sums, adjust.n)
  check_moments(sums, n)
  central <- recentre(sums$central, n)
  products <- falling(n, 2) * central$mean^2 - central$second
  usable <- !sums$constant && products > 1e-14 * (n * central$mean)^2
  if (sums$constant) {
    warn_of_constant("x")
  } else if (!usable) {
    warn("constant", "`x` has under two positive values, so G is NA.")
  }
  others <- if (check_flag(Arc_all_x)) n * central$mean * (sums$total - n * central$mean) else 0
  statistic <- if (usable) sums$cross / (products + others) else NA_real_
  expectation <- sums$S0 / falling(n, 2)
  variance <- if (usable) product_variance(sums, central, n, check_flag(B1correct)) / products^2 else NA_real_
  data_name <- paste(
    label(substitute(x)), "\nweights:", label(substitute(listw)), omitted_note(sums$omitted),
    islands_note(sums, adjust.n), "\n"
  )
  test <- normal_test(
    c(`standard deviate` = deviate(statistic - expectation, variance, 1e-13 * expectation^2)),
    c(`Global G statistic` = statistic, Expectation = expectation, Variance = variance),
    alternative, "Getis-Ord global G statistic", data_name, sums$omitted
  )
  # spdep's deviate and p-value are one-by-one matrices with a name.
  test[1:2] <- lapply(test[1:2], function(value) structure(matrix(value), names = "standard deviate"))
  test <- structure(test[c(1:4, 6, 5)], na.action = attr(test, "na.action"), class = "htest")
  if (usable) with_skewed_tail(test, sums$skewed, alternative) else test
}

#' All that the General G needs to know of a variable, scaled to at most one, and its weights
#' @return That of `weight_sums()`, with the `cross` product, the `total` of all values, the `central` sums of the
#'   counted ones, whether they are `constant`, the `omitted` rows, and if asked for the `skewed` deviate.
#' @noRd
general_g_sums <- function(x, listw, zero.policy, na.action, spChk, adjust.x, skewed) {
  check_weights_class(listw)
  if (!skewed && can_stream(x, listw, na.action, spChk)) {
    return(grid_general_g_sums(x, listw, zero.policy, na.action, adjust.x))
  }
  sites <- as_sites(x, listw, zero.policy, na.action, spChk)
  if (min(sites$x) < 0) refuse_negative(name_rows(sites$rows[sites$x < 0], sites$ids))
  values <- if (max(sites$x) > 0) sites$x / max(sites$x) else sites$x
  counted <- if (adjust.x && length(sites$weights$islands) > 0) values[-sites$weights$islands] else values
  deviations <- counted - mean(counted)
  squares <- deviations * deviations
  central <- list(
    count = length(counted), mean = mean(counted), second = sum(squares), third = sum(squares * deviations),
    fourth = sum(squares * squares)
  )
  found <- list(
    cross = cross_product(sites$weights, "product", values), total = sum(values), central = central,
    constant = all(counted == counted[1]), omitted = sites$omitted
  )
  sums <- c(weight_sums(sites$weights), found)
  if (skewed && !sums$constant) {
    scores <- standardise(values)
    links <- third_moment_sums(sites$weights, sums$trace)
    sums$skewed <- skewed_deviate(links, "product", scores$z, sums$cross / scores$spread^2, scores$mean / scores$spread)
  }
  sums
}

#' The error for negative values
#' @param where (string) The rows.
#' @noRd
refuse_negative <- function(where) {
  abort("variable", "`x` is negative at ", where, ", but G needs values of zero or more. Use moran.test() instead.")
}

#' Central sums as if the values were padded with zeros to `n`, which is how spdep's options for islands act
#' @param central (list) The `count`, the `mean`, and the `second` to `fourth` central sums.
#' @param n (number) The count in the formulas.
#' @noRd
recentre <- function(central, n) {
  mean <- central$mean * (central$count / n)
  shift <- central$mean - mean
  rest <- function(power) central$count * shift^power + (n - central$count) * (-mean)^power
  list(
    mean = mean, second = central$second + rest(2), third = central$third + 3 * shift * central$second + rest(3),
    fourth = central$fourth + 4 * shift * central$third + 6 * shift^2 * central$second + rest(4)
  )
}

#' The variance over permutations of the sum of `w[i, j] * x[i] * x[j]`
#'
#' This is Mantel's (1967) variance, split into the margins of both matrices and what remains. It equals Getis and
#' Ord's, whose raw power sums cancel badly where the values vary little about a large mean.
#' @param sums (list) From `weight_sums()`.
#' @noRd
product_variance <- function(sums, central, n, B1correct) {
  slope <- (n - 2) * central$mean
  weight_margins <- sums$S2 / 4 - sums$S0^2 / n
  if (abs(weight_margins) < 1e-14 * sums$S2) weight_margins <- 0
  value_margins <- slope^2 * central$second - 2 * slope * central$third + central$fourth - central$second^2 / n
  weight_rest <- sums$S1 / 2 - sums$S2 / (2 * (n - 2)) + sums$S0^2 / falling(n - 1, 2)
  value_rest <- central$second^2 * (1 + 1 / falling(n - 1, 2)) - central$fourth * n / (n - 2)
  variance <- 4 * weight_margins * value_margins / ((n - 1) * (n - 2)^2) + 2 * weight_rest * value_rest / (n * (n - 3))
  if (B1correct) return(variance)
  fourth_powers <- sum(c(n, 6 * central$second, 4 * central$third, central$fourth) * central$mean^c(4, 2, 1, 0))
  variance + 3 * sums$S0^2 * fourth_powers / falling(n, 4)
}
