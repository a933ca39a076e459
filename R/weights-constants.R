#' Sums of weights
#'
#' The constants in the moments of the global tests. `S0` is the sum of all weights, `S1` half the sum of the squares
#' of `w[i, j] + w[j, i]`, and `S2` the sum of the squares of row sum plus column sum.
#'
#' @inheritParams moran.test
#' @return `spweights.constants()`: a list of `n`, `n1`, `n2` and `n3` (`n` less one, two and three), `nn` (`n`
#'   squared), `S0`, `S1` and `S2`. `Szero()`: `S0`.
#' @references Cliff and Ord (1981), Spatial Processes, Pion.
#' @seealso [moran.test()], [nb2listw()].
#' @examples
#' listw <- nb2listw(cell2nb(3, 3))
#' unlist(spweights.constants(listw))
#' Szero(listw)
#' @export
spweights.constants <- function(listw, zero.policy = attr(listw, "zero.policy"), adjust.n = TRUE) {
  weights <- as_weights(listw)
  check_islands(weights, zero.policy)
  sums <- weight_sums(weights)
  n <- tested_count(sums, adjust.n)
  c(list(n = n, n1 = n - 1, n2 = n - 2, n3 = n - 3, nn = n^2), sums[c("S0", "S1", "S2")])
}

#' @rdname spweights.constants
#' @export
Szero <- function(listw) {
  sum(as_weights(listw)$values)
}

#' `S0`, `S1`, `S2` and the `trace`, with the numbers of `sites` and `islands`
#' @param weights (list) Flat weights.
#' @noRd
weight_sums <- function(weights) {
  c(core_run(wrap__weight_sums, weights), sites = as.double(weights$n), islands = length(weights$islands))
}

#' The n of a test's formulas
#' @param sums (list) From `weight_sums()`.
#' @noRd
tested_count <- function(sums, adjust.n) {
  if (check_flag(adjust.n)) sums$sites - sums$islands else sums$sites
}

#' Weights of ordinary size, for statistics that no common factor changes
#' @param weights (list) Flat weights.
#' @noRd
unit_weights <- function(weights) {
  size <- if (length(weights$values) > 0 && !weights$style %in% c("W", "C", "U", "S")) max(weights$values) else 1
  if (size > 1e50 || (size > 0 && size < 1e-50)) weights$values <- weights$values / size
  weights
}

#' Refuse weights that no test can use
#' @param total (number) Their sum.
#' @noRd
check_total_weight <- function(total) {
  if (!is.finite(total) || total == 0) {
    abort("weights", "The weights sum to ", total, ", so there is nothing to test. Use wider neighbours.")
  }
  total
}
