most_arrangements <- 1e7

#' The general cross-product (Gamma) test
#'
#' Tests the sum over ordered pairs of `w[i, j] * similarity(x[i], x[j])`, the statistic behind Moran's I, Geary's C
#' and join counts, against random permutations of `x` or against all its distinct arrangements.
#'
#' The exact test is for small maps. It takes at most ten million distinct arrangements, which is enough for ten
#' different values, or for two classes of 12 and 13 regions. The limit is lower where the map has over 10,000
#' regions and links together. If `similarity` is a function, `x` may have at most 5,000 distinct values.
#'
#' @param x (vector or NULL) A value for each region. It may hold classes if `similarity` is a function, and is not
#'   used if `similarity` is a matrix.
#' @param similarity (string, function or matrix) `"product"`, `"squared"` (difference) or `"absolute"` (difference),
#'   on the values as given; a vectorised function of two values; or a matrix or `dist` object with a row and a column
#'   for each region.
#' @param alternative (string) The tail of the statistic: `"greater"`, `"less"` or `"two.sided"`. Differences are
#'   *small* under positive autocorrelation.
#' @param exact (flag) Enumerate every distinct arrangement rather than draw `nsim`.
#' @inheritParams moran.test
#' @return An `htest` of class `mc.sim`. The p-value is the share of `res`, which ends with the observed value, that
#'   is at least as extreme.
#' @references Hubert, Golledge and Costanzo (1981), Geographical Analysis 13, 224-233.
#' @seealso [sp.mantel.mc()], [moran.mc()], [joincount.mc()].
#' @concept Gamma index
#' @concept exact permutation test
#' @examples
#' grid <- nb2listw(cell2nb(3, 3), style = "B")
#' ranks <- c(9, 6, 3, 8, 5, 2, 7, 4, 1)
#' cross_product_test(ranks, grid, "squared", alternative = "less", exact = TRUE)
#' cross_product_test(rep(c("oak", "ash", "elm"), each = 3), grid, `==`)
#' @export
cross_product_test <- function(x, listw, similarity = "product", nsim = 999, alternative = "greater", exact = FALSE,
                               zero.policy = attr(listw, "zero.policy"), na.action = na.fail) {
  alternative <- check_alternative(alternative)
  data_name <- paste(label(substitute(x)), "\nweights:", label(substitute(listw)))
  terms <- similarity_terms(x, listw, similarity, zero.policy, na.action)
  simulated <- if (check_flag(exact)) {
    enumerate_cross_product(terms)
  } else {
    permute_cross_product(terms$weights, terms$similarity, terms$x, check_nsim(nsim))[, 1]
  }
  if (!all(is.finite(simulated))) abort("limit", "The cross product overflows. Divide `x` by a large number first.")
  constant <- all(terms$x == terms$x[1])
  if (constant) warn_of_constant("x")
  draws <- if (exact) simulated else simulated[-length(simulated)]
  structure(
    list(
      statistic = c(`cross product` = simulated[length(simulated)]),
      parameter = structure(length(draws), names = if (exact) "arrangements" else "permutations"),
      p.value = if (constant) NA_real_ else exact_p(simulated, alternative),
      alternative = alternative,
      estimate = c(
        Expectation = mean(draws),
        Variance = if (exact) mean((draws - mean(draws))^2) else stats::var(draws)
      ),
      method = paste(if (exact) "Exact" else "Monte-Carlo", "cross-product test"),
      data.name = paste(data_name, omitted_note(terms$omitted)),
      res = simulated
    ),
    na.action = terms$omitted,
    class = c("htest", "mc.sim")
  )
}

#' The sites, with the `similarity` as the core takes it
#' @noRd
similarity_terms <- function(x, listw, similarity, zero.policy, na.action) {
  if (is.character(similarity) && !is.matrix(similarity)) {
    name <- check_choice(similarity, c("product", "squared", "absolute"))
    return(c(as_sites(x, listw, zero.policy, na.action), list(similarity = as_similarity(name))))
  }
  if (is.function(similarity)) {
    sites <- as_sites(x, listw, zero.policy, na.action, read = as_any_values)
    distinct <- unique(sites$x)
    table <- tabulate_similarity(similarity, distinct)
    sites$x <- match(sites$x, distinct)
  } else {
    table <- if (inherits(similarity, c("dist", "Matrix"))) as.matrix(similarity) else similarity
    if (!is_square(table)) refuse("similarity", "a name, a function or a square matrix", similarity)
    n <- as_weights(listw)$n
    if (nrow(table) != n) {
      abort(
        "length", "`similarity` has ", nrow(table), " rows, but there are ", as_text(n), " regions. ",
        "Give a row and a column for each region, or a function of two values."
      )
    }
    sites <- as_sites(seq_len(n), listw, zero.policy, name = "similarity")
  }
  if (!all(is.finite(table))) abort("argument", "`similarity` must be finite for every two values, but is not.")
  sites$x <- as.double(sites$x)
  c(sites, list(similarity = table_similarity(table)))
}

#' Take in a variable of any atomic type
#' @noRd
as_any_values <- function(x, name) {
  if (missing(x) || is.null(x) || !is.atomic(one_column(x, name))) refuse(name, "a vector", x)
  one_column(x, name)
}

#' A function's value for every two distinct values
#' @param distinct (vector) The values.
#' @noRd
tabulate_similarity <- function(similarity, distinct) {
  count <- length(distinct)
  if (count > 5000) {
    abort(
      "limit", "`x` has ", count, " distinct values, and a `similarity` function takes 5000. Round `x`, or use a name."
    )
  }
  table <- rethrow(similarity(rep(distinct, count), rep(distinct, each = count)), "argument", "`similarity` failed")
  if (!is_number_like(table) || length(table) != count^2) {
    abort("argument", "`similarity` must take two vectors and give a number for each pair. Try Vectorize() on it.")
  }
  table
}

#' The statistic of every distinct arrangement, with the observed one last
#' @param terms (list) From `similarity_terms()`.
#' @noRd
enumerate_cross_product <- function(terms) {
  distinct <- unique(terms$x)
  classes <- match(terms$x, distinct)
  sizes <- tabulate(classes)
  count <- prod(choose(cumsum(sizes), sizes))
  limit <- min(most_arrangements, floor(1e11 / (length(classes) + length(terms$weights$targets))))
  if (count > limit) {
    abort(
      "limit", "`x` has ", format(count, digits = 3), " distinct arrangements, and the limit for these weights is ",
      as_text(limit), ". Use `exact = FALSE`."
    )
  }
  arrangements <- list(classes = classes - 1L, values = distinct, count = count)
  all <- core_run(wrap__enumerate_cross_product, terms$weights, terms$similarity, arrangements)
  observed <- cross_product(terms$weights, terms$similarity, terms$x)
  settle_ties(c(all[-which.min(abs(all - observed))], observed))
}
