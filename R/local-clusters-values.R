# What local_clusters() tests: values, a class, or counts with their populations.

#' As `as_sites()`, with `x` as the plain numbers to permute, and the values to be `shown` on a map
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
  sites <- as_sites(x, listw, zero.policy, na.action, spChk = NULL, read = read)
  if (sites$weights$n < 3) {
    abort("length", "A local test needs at least 3 regions, but there are ", sites$weights$n, ".")
  }
  sites$shown <- unname(sites$x)
  if (!is.null(population)) {
    check_order(names(population), sites$ids, FALSE, "population")
    sites$shown <- sites$shown / unname(population)[sites$rows]
    sites$x <- steadied_rates(sites$x, population[sites$rows])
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
#' The standardised rates are put back on the scale of a site of average population, so that G is still a share.
#' @noRd
steadied_rates <- function(counts, population) {
  rates <- as_rate_counts(counts, population, c("x", "population"))
  if (rates$pooled == 0) return(rates$raw)
  rates$pooled + standardised_rates(rates) * sqrt(rate_prior(rates)$variance + rates$pooled / mean(population))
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
