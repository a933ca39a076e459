#' Find clusters and hot spots (LISA, Getis-Ord Gi*), with false discoveries controlled
#'
#' Tests every site with a local indicator of spatial association (LISA), and labels the sites that stay significant
#' when the false discovery rate is controlled. The `cluster` column can be mapped as it is. You choose no number of
#' permutations: each p-value is worked out as far into the tail as it needs to be.
#'
#' | `statistic` | Finds | Classes, besides `"Not significant"` |
#' |---|---|---|
#' | `"moran"` | Clusters and spatial outliers, by local Moran's I | High-High, Low-Low, High-Low, Low-High |
#' | `"g"`, `"g_star"` | High and low neighbourhoods, by Getis-Ord Gi or Gi* | Hot spot, Cold spot |
#' | `"geary"` | Sites close to, or far from, their neighbours' values | High-High, Low-Low, Other Positive, Negative |
#' | `"joincount"` | Cases of a class that lie together | Cluster |
#'
#' In `"High-Low"`, the site's own value is above the mean and its neighbours' values are significantly low. A hot
#' spot has significantly high neighbours, whatever its own value. A labelled site is the core of a cluster, which
#' takes in its neighbours too.
#'
#' `"g_star"` counts each site in its own neighbourhood. If the weights do not, the site gets the weight of its
#' heaviest neighbour, and row-standardised weights are standardised again. The other statistics leave out any link
#' from a site to itself.
#'
#' @section How the p-values are found:
#' The test is by conditional permutation. A site keeps its value, and its neighbours' values are drawn without
#' replacement from those of all the other sites. This assumes nothing about the shape of the data, so it suits skewed
#' values, counts and rare events. Because the site's own value is fixed, local Moran's I, Gi and Gi* have the same
#' p-values, as they do in GeoDa.
#'
#' The p-value is two-sided: twice the smaller tail, with ties counted in both tails. Join counts use the upper tail
#' alone. The tail comes from the first of these methods that applies.
#'
#' 1. On a very small map, every arrangement is listed, and the p-value is exact.
#' 2. Where a site's weights are equal, the sums of all possible sets of neighbours are counted by convolution. That
#'    is exact for classes and small counts. Other values are first rounded, usually to a thousandth of their range
#'    or finer. Local Geary's C cannot use this method, and nor can continuous values at a site with over 180
#'    neighbours, so such wide neighbourhoods are much slower.
#' 3. Otherwise arrangements are drawn until enough of them are as extreme as the observed one. Far tails are reached
#'    by importance sampling. A small p-value then has a simulation error of about 3% on a map of a few hundred sites,
#'    and 10% to 20% on a large one. Where even those draws cannot reach the tail, and below 1e-15, the p-value is
#'    an upper limit.
#'
#' The p-values are adjusted by the method of Benjamini and Hochberg. For a given seed, the result is the same on any
#' number of threads and under any `future::plan()`.
#'
#' The null hypothesis is that the values are arranged at random over the whole map. Where there is a broad trend or
#' strong global autocorrelation, many sites will rightly reject it. To look for clusters beyond a trend, test the
#' residuals from [detrend()].
#'
#' @section Counts and populations:
#' Rates from small populations vary most, so a map of raw rates finds its extremes in small places. With
#' `population`, each rate is first divided by its own standard deviation around the overall rate, which is the
#' empirical Bayes standardisation of Assunção and Reis (1999). A site with no population is treated as missing.
#'
#' That evens out the variances, but small counts stay more skewed than large ones, so permutation alone could mistake
#' a city among small places for a cluster. For Moran's I and G, each tail is therefore also worked out from the
#' neighbours' own populations, for Poisson counts whose risks vary independently, and the larger tail is used.
#'
#' @param x (numeric or raster) A value for each site. With `population`, counts of cases. For `"joincount"`,
#'   `TRUE`/`FALSE`, zeros and ones, or classes.
#' @param listw (weights) Spatial weights, from [nb2listw()], [compact_weights()] or [grid_weights()].
#' @param statistic (string) `"moran"`, `"g"`, `"g_star"`, `"geary"` or `"joincount"`.
#' @param fdr (number) The false discovery rate: on average, at most this share of the labelled sites are false.
#' @param population (numeric, raster or NULL) The population at risk, or the expected count, at each site.
#' @param chosen (string or NULL) For `"joincount"`, the class to look for. The default is `TRUE` or 1, and otherwise
#'   the rarer of two classes.
#' @param iseed (number or NULL) A seed for this call alone. With `NULL`, [set.seed()] fixes the result.
#' @param zero.policy (flag) `FALSE` makes a site with no neighbours an error. By default it is left untested.
#' @param na.action (function) `na.fail` makes a missing value an error. By default such sites are left out of the
#'   test and of their neighbours' weights, and keep their rows in the result.
#' @return A data frame of class `local_clusters`, with a row for every site, so that `cbind(map, result)` lines up.
#'
#' | Column | Meaning |
#' |---|---|
#' | `statistic` | The local statistic. For join counts, the summed weights of the site's joins. |
#' | `z` | Its distance from its mean under conditional permutation, in standard deviations. |
#' | `p.value` | The p-value of this site alone. It does not come from `z`. |
#' | `p.adjusted` | The p-value adjusted for the number of tests. The site is labelled if this is at most `fdr`. |
#' | `cluster` | A factor. It is `NA` only where the value is missing or the site cannot be tested. |
#'
#' For join counts, sites outside the chosen class have no p-value and are `"Not significant"`. The attributes
#' `statistic`, `fdr`, `variable` and `values` record what was tested; with `population`, `values` holds the raw rates.
#' @references Anselin (1995), Geographical Analysis 27, 93-115. Ord and Getis (1995), Geographical Analysis 27,
#'   286-306. Assunção and Reis (1999), Statistics in Medicine 18, 2147-2162. Benjamini and Hochberg (1995), Journal
#'   of the Royal Statistical Society B 57, 289-300. Besag and Clifford (1991), Biometrika 78, 301-304.
#' @seealso [local_map()] and [as_raster()] show the result. [localmoran()], [localG()], [localC()] and
#'   [local_joincount_uni()] give spdep's tables. `vignette("clusters")` works through an example.
#' @concept LISA
#' @concept hot spot analysis
#' @concept Getis-Ord Gi*
#' @concept cluster map
#' @concept false discovery rate
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc))
#' result <- local_clusters(nc$nonwhite74 / nc$births74, listw)
#' table(result$cluster)
#' head(result)
#'
#' # Hot spots of sudden infant deaths, allowing for the number of births
#' deaths <- local_clusters(
#'   nc$sids74 + nc$sids79, listw, "g_star", population = nc$births74 + nc$births79
#' )
#' nc$name[deaths$cluster == "Hot spot"]
#' @export
local_clusters <- function(x, listw, statistic = "moran", fdr = 0.05, population = NULL, chosen = NULL, iseed = NULL,
                           zero.policy = TRUE, na.action = na.exclude) {
  variable <- label(substitute(x))
  statistic <- check_choice(statistic, names(cluster_statistics))
  fdr <- check_number(fdr, 0, 1, open = TRUE)
  key <- with_seed(check_iseed(iseed), new_key())
  sites <- cluster_sites(x, listw, statistic, population, chosen, zero.policy, na.action)
  scores <- standardise(sites$x, "x")
  found <- cluster_statistics[[statistic]](sites, if (scores$constant) sites$x * NA else scores$z)
  testable <- found$linked & !scores$constant
  rows <- which(testable & found$at_risk)
  test <- list(term = found$term, values = sites$x, tested = rows - 1L)
  p <- if (length(rows) > 0) {
    least <- if (!is.null(sites$rates) && found$term == "lag") lapply(count_tails(sites), `[`, rows)
    floorless_p(sites$weights, test, found$two_sided, which(found$fixed[rows]), least, fdr, key)
  }
  of_rows <- function(values) replace(rep(NA_real_, length(testable)), rows, as.double(values))
  labelled <- which(p$p.adjusted <= fdr)
  codes <- replace(rep(length(found$levels) + 1L, length(testable)), !testable, NA)
  codes[rows[labelled]] <- found$classify(rows[labelled], p$upper[labelled])
  columns <- list(
    statistic = found$statistic, z = found$z, p.value = of_rows(p$p.value), p.adjusted = of_rows(p$p.adjusted),
    cluster = coded_factor(codes, c(found$levels, "Not significant"))
  )
  structure(
    lapply(columns, pad_rows, sites$omitted, always = TRUE),
    row.names = site_row_names(sites$ids), statistic = statistic, fdr = fdr, variable = variable,
    values = pad_rows(sites$shown, sites$omitted, always = TRUE), class = c("local_clusters", "data.frame")
  )
}

#' Region ids as the row names of a data frame; automatic ones where the ids are the row numbers or cannot serve
#' @param ids (vector) The ids.
#' @noRd
site_row_names <- function(ids) {
  n <- length(ids)
  # Writing out a million default ids would take longer than the test, so a sample of them is compared.
  probe <- unique(as.integer(seq(1, n, length.out = min(n, 1000))))
  numbered <- identical(as_text(ids[probe]), as.character(probe))
  if (numbered || anyNA(ids) || anyDuplicated(ids) > 0) .set_row_names(n) else as_text(ids)
}
