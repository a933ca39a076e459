# The moments of Lee's L under permutation (Lee 2004). L is a multiple of sum(P * Q), where P is t(W) %*% W and Q is the
# symmetric part of the outer product of the two scores. A permutation reorders the rows and columns of Q.

#' The sums over a symmetric matrix that the moments need, for each way in which two of its cells can share indices
#' @param diagonal,rows (double) Its diagonal and its row sums.
#' @param squares (number) The sum of the squares of all its cells.
#' @return `once`: the sums on and off the diagonal. `twice`: the sums of products of two cells.
#' @noRd
cell_pattern_sums <- function(diagonal, rows, squares) {
  beside <- rows - diagonal
  on <- sum(diagonal)
  off <- sum(beside)
  ii_ii <- sum(diagonal^2)
  ij_ij <- squares - ii_ii
  ii_ij <- sum(diagonal * beside)
  ij_ik <- sum(beside^2) - ij_ij
  twice <- c(
    ii_ii = ii_ii, ii_jj = on^2 - ii_ii, ii_ij = ii_ij, ii_jk = on * off - 2 * ii_ij, ij_ij = ij_ij, ij_ik = ij_ik,
    ij_kl = off^2 - 2 * ij_ij - 4 * ij_ik
  )
  list(once = c(on, off), twice = twice)
}

#' Those sums for P
#' @param weights (list) Flat weights.
#' @noRd
lee_weight_sums <- function(weights) {
  reversed <- core(wrap__transpose_weights, weights)
  diagonal <- core(wrap__weight_row_sums, with_values(reversed, reversed$values^2))
  rows <- lag_values(reversed, core(wrap__weight_row_sums, weights))
  cell_pattern_sums(diagonal, rows, core_run(wrap__gram_square_sum, weights))
}

#' Those sums for Q, whose rows sum to zero
#' @param sites (list) From `lee_sites()`.
#' @noRd
lee_value_sums <- function(sites) {
  products <- sites$zx * sites$zy
  cell_pattern_sums(products, 0, (length(products)^2 + sum(products)^2) / 2)
}

#' The `mean` and `variance` of sum(P * Q)
#' @param p,q (list) From `cell_pattern_sums()`.
#' @param n (count) The sites, at least four.
#' @noRd
lee_moments <- function(p, q, n) {
  tuples <- cumprod(as.double(n) - 0:3)
  distinct_indices <- c(1, 2, 2, 3, 2, 3, 4)
  orderings <- c(1, 1, 4, 2, 2, 4, 1)
  mean <- sum(p$once * q$once / tuples[1:2])
  list(mean = mean, variance = sum(orderings * p$twice * q$twice / tuples[distinct_indices]) - mean^2)
}
