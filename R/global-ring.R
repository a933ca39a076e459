#' Faster permutation tests on a ring
#'
#' Most of the time of a Monte Carlo permutation test goes into shuffling. With `options(spautocor.rng = "ring")`, one
#' shuffle serves up to 256 draws, which makes the global tests several times faster on large maps. The p-value is
#' still exactly valid.
#'
#' @section How it works:
#' Each region gets a random place on a ring that has as many slots as there are regions. The values are shuffled
#' into the slots, and the ring is then turned one slot at a time. Each turn gives every region a new value, and is
#' one draw. After a block of turns the values are shuffled again.
#'
#' @section Why it is valid:
#' The observed map takes a random position among the `nsim + 1` arrangements, and its block is made by turning the
#' real values. If there is no autocorrelation, nothing tells that position from any other. So the observed statistic
#' is equally likely to have any rank, just as it is under separate shuffles.
#'
#' Every draw is a uniformly random permutation, but **the draws within a block are not independent**. Their
#' correlation is very small, so the test has about the same power and the draws have the same mean and variance.
#' Use the default if you need independent draws for some other purpose.
#'
#' @section Where it applies:
#' The option applies to [moran.mc()], [geary.mc()], [joincount.mc()], [sp.mantel.mc()], [moran_bv()],
#' [cross_product_test()] and [autocor_screen()]. It is not their default, so that a seed keeps giving the results
#' that it has always given. [lee.mc()] and [EBImoran.mc()] use the ring unless the option names another source, and
#' [autocor_check()] always uses it.
#'
#' On maps of under 512 regions, these tests (except [autocor_check()]) shuffle as they do by default. So do the local
#' tests and the envelopes of variograms and distance correlograms, on any map.
#'
#' A seed gives the same draws on any number of threads, on any processor and under any `future::plan()`. Unlike the
#' default draws, they all change when `nsim` changes.
#' @references Ramdas, Barber, Candes and Tibshirani (2023), Permutation tests using arbitrary permutation
#'   distributions, arXiv:2204.13581.
#' @seealso [spautocor-options] for the other sources of draws, and [pseudo_p()] for the exact p-value.
#' @concept permutation test
#' @concept Monte Carlo
#' @examples
#' listw <- grid_weights(100, 100)
#' x <- rnorm(10000)
#' old <- options(spautocor.rng = "ring")
#' moran.mc(x, listw, nsim = 9999)
#' options(old)
#' @name spautocor-ring
NULL

#' Whether a global test turns a ring. On a small map a block is too short to save time.
#' @param n (count) The sites.
#' @param prefer_ring (flag) Whether it does so where the user has chosen no source of draws.
#' @noRd
uses_ring <- function(n, prefer_ring = FALSE) {
  draw_source(if (prefer_ring) "ring" else "chacha") == "ring" && n >= 512
}
