# What local_clusters() tests: values, a class, or counts with their populations.

#' As `as_sites()`, with `x` as the plain numbers to permute, the values to be `shown` on a map, and any `rates`
#' @param statistic (string) A checked statistic.
#' @noRd
cluster_sites <- function(x, listw, statistic, population, chosen, zero.policy, na.action) {
  joins <- statistic == "joincount"
  if (joins && !is.null(population)) {
    abort("argument", "Join counts are for classes, so they take no `population`. For counts, use \"moran\" or \"g\".")
  }
  if (!joins && !is.null(chosen)) abort("argument", "`chosen` is only for `statistic = \"joincount\"`.")
  check_weights_class(listw)
  read <- if (joins) as_classes else as_variable
  if (!is.null(population)) {
    population <- as_variable(cell_values(population, listw, "population"), "population")
    read <- function(x, name) populated_counts(as_variable(x, name), population)
  }
  sites_of <- if (inherits(listw, "grid_weights")) window_sites else as_sites
  sites <- sites_of(x, listw, zero.policy, na.action, spChk = NULL, read = read)
  check_local_count(sites$weights$n)
  sites$shown <- unname(sites$x)
  if (!is.null(population)) {
    check_order(names(population), sites$ids, FALSE, "population")
    counts <- as_rate_counts(unname(sites$x), unname(population)[sites$rows], c("x", "population"))
    sites$shown <- counts$raw
    sites$rates <- if (counts$pooled > 0) steadied_rates(counts)
    sites$x <- sites$rates$values %||% counts$raw
  }
  sites$x <- if (joins) class_indicator(sites$x, chosen) else unname(sites$x)
  sites
}

#' Checked counts, missing where their population is missing or zero
#' @param counts,population (double) A value for each site.
#' @noRd
populated_counts <- function(counts, population) {
  check_site_values(population, length(counts), "population")
  check_finite(population, "population")
  faults <- list(
    "`x` is negative" = counts < 0, "`population` is negative" = population < 0,
    "`x` has cases but `population` is zero" = counts > 0 & population == 0
  )
  for (fault in names(faults)) {
    rows <- which(faults[[fault]])
    if (length(rows) > 0) abort("variable", fault, " at ", name_rows(rows), ". Give counts and their populations.")
  }
  if (all(counts < 1, na.rm = TRUE) && any(counts > 0, na.rm = TRUE)) {
    warn("rates", "Every value of `x` is below 1, so it looks like rates. With `population`, give the counts.")
  }
  replace(counts, is.na(population) | population == 0, NA)
}

#' Rates moved to a common variance (Assunção and Reis 1999)
#'
#' @param counts (list) From `as_rate_counts()`, with some cases.
#' @return The standardised rates `z`; their `skewness` if counts are Poisson with gamma risks; and as `values`, the
#'   same on the scale of a site of average population, so that G is still a share.
#' @noRd
steadied_rates <- function(counts) {
  z <- standardised_rates(counts)
  between <- rate_prior(counts)$variance
  expected <- counts$pooled * counts$population
  excess <- expected * between / counts$pooled^2
  list(
    z = z, skewness = (1 + 2 * excess) / sqrt(expected * (1 + excess)),
    values = counts$pooled + z * sqrt(between + counts$pooled / mean(counts$population))
  )
}

#' The tails of each site's lag of independent standardised rates, from the gamma curve with its first three moments
#' @param sites (list) From `cluster_sites()`, with `rates`.
#' @noRd
count_tails <- function(sites) {
  lagged <- neighbourhoods(sites$weights, "lag", sites$rates$z)
  skewness <- neighbourhoods(sites$weights, "lag", sites$rates$skewness, power = 3)$statistic / lagged$squares^1.5
  shape <- 4 / pmax(skewness^2, 1e-12)
  turned <- skewness < 0
  quantile <- shape + sqrt(shape / lagged$squares) * ifelse(turned, -lagged$statistic, lagged$statistic)
  above <- stats::pgamma(quantile, shape, lower.tail = FALSE)
  below <- stats::pgamma(quantile, shape)
  list(at_least = ifelse(turned, below, above), at_most = ifelse(turned, above, below))
}

#' One where a site has the class that is looked for, and zero elsewhere
#' @param classes (factor) The classes, none missing.
#' @param chosen (any) The argument.
#' @noRd
class_indicator <- function(classes, chosen) {
  levels <- levels(classes)
  if (is.null(chosen)) {
    sizes <- tabulate(classes, length(levels))
    if (sum(sizes > 0) > 2) {
      abort("variable", "`x` has ", sum(sizes > 0), " classes. Name the one to look for with `chosen`.")
    }
    flags <- all(levels %in% c("FALSE", "TRUE", "0", "1"))
    chosen <- levels[if (flags) length(levels) else which.min(replace(sizes, sizes == 0, NA))]
  }
  if (!is.atomic(chosen) || !isTRUE(as.character(chosen) %in% levels)) {
    refuse("chosen", paste("one of the classes", enumerate(levels)), chosen)
  }
  as.double(as.integer(classes) == match(as.character(chosen), levels))
}
