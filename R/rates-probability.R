#' Poisson probability maps of rates
#'
#' These compare each region's cases with the number that the rate of the whole map would give it. `probmap()` gives
#' the relative risk, also called the standardised mortality ratio (SMR), and the Poisson probability of one tail.
#' `choynowski()` gives the probability of the tail on the side where the count lies.
#'
#' The probabilities are not adjusted for the number of regions; see [stats::p.adjust()]. They assume Poisson counts, so
#' they are too small where the counts are overdispersed, and large populations reach small values most easily.
#'
#' @param n (numeric) The number of cases in each region.
#' @param x (numeric) The population at risk in each region.
#' @param row.names (vector or NULL) Row names for the result.
#' @param alternative (string) `"less"` for the probability of so few cases, or `"greater"` for that of so many.
#' @param tol,legacy (number, flag) Accepted for spdep's sake; they change nothing.
#' @return A data frame. `probmap()`: the `raw` rate, the expected count `expCount`, the relative risk `relRisk` in
#'   per cent, and the probability `pmap`. `choynowski()`: `pmap`, and `type`, which is `TRUE` where there are fewer
#'   cases than expected.
#' @references Choynowski (1959), Journal of the American Statistical Association 54, 385-388.
#' @seealso [EBest()] for smoothed rates, and [EBImoran.mc()] for a test of their autocorrelation.
#' @concept disease mapping
#' @concept excess risk
#' @concept SMR
#' @examples
#' nc <- nc_sids()
#' risks <- probmap(nc$sids74, nc$births74, row.names = nc$name, alternative = "greater")
#' head(risks[order(risks$pmap), ])
#' with(choynowski(nc$sids74, nc$births74), table(low = type, unusual = pmap < 0.05))
#' @export
probmap <- function(n, x, row.names = NULL, alternative = "less") {
  counts <- as_poisson_counts(n, x)
  lower <- check_choice(alternative, c("less", "greater")) == "less"
  warn_of_swapped_counts(counts)
  columns <- list(
    raw = counts$raw, expCount = counts$expected, relRisk = 100 * counts$cases / counts$expected,
    pmap = poisson_tail(counts$cases, counts$expected, lower)
  )
  rate_table(columns, row.names)
}

#' @rdname probmap
#' @export
choynowski <- function(n, x, row.names = NULL, tol = .Machine$double.eps^0.5, legacy = FALSE) {
  counts <- as_poisson_counts(n, x)
  check_number(tol, 0)
  check_flag(legacy)
  if (counts$pooled > 1) {
    abort("variable", "There are more cases (`n`) than population (`x`) in all. Are the two swapped?")
  }
  low <- counts$cases < counts$expected
  tails <- numeric(length(low))
  tails[low] <- poisson_tail(counts$cases[low], counts$expected[low], TRUE)
  tails[!low] <- poisson_tail(counts$cases[!low], counts$expected[!low], FALSE)
  rate_table(list(pmap = tails, type = low), row.names)
}

#' As `as_rate_counts()`, with the `expected` counts
#' @noRd
as_poisson_counts <- function(n, x) {
  counts <- as_rate_counts(n, x, empty = TRUE)
  fractional <- which(abs(counts$cases - round(counts$cases)) > 1e-7)
  if (length(fractional) > 0) {
    warn(
      "variable", "`n` is not a whole number at ", name_rows(fractional), ", and is rounded down for the Poisson ",
      "probabilities. Give counts of cases, not rates."
    )
  }
  c(counts, list(expected = counts$population * counts$pooled))
}

#' The probability of at most, or at least, so many cases
#' @param cases,expected (double) The counts and their means.
#' @param lower (flag) Whether it is at most.
#' @noRd
poisson_tail <- function(cases, expected, lower) {
  stats::ppois(if (lower) cases else cases - 1, expected, lower.tail = lower)
}

#' A data frame with the given row names, or else with the names of its columns' values
#' @param columns (list) Vectors of one length.
#' @noRd
rate_table <- function(columns, row.names) {
  table <- data.frame(columns)
  if (!is.null(row.names)) row.names(table) <- check_ids(row.names, nrow(table))
  table
}
