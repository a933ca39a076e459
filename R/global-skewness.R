# P-values that allow for the skewness of a cross product: its exact third moment under permutation, and a Pearson
# type III tail (Mielke 1979). The moment is a sum over the ways in which three links can share their ends.

#' Whether a test is to allow for skewness
#' @param tail (string) The argument.
#' @param conflict (string or NULL) An argument in force under which the values are not simply permuted.
#' @noRd
wants_skewed_tail <- function(tail, conflict = NULL) {
  skewed <- check_choice(tail, c("normal", "skewed")) == "skewed"
  if (skewed && !is.null(conflict)) {
    abort(
      "argument", "`tail = \"skewed\"` takes its moments over all permutations of the values, so it cannot be used ",
      "with `", conflict, "`. Leave one of them out."
    )
  }
  skewed
}

#' The sums of weights that three moments need, with the number of `sites` and the `trace`
#' @param weights (list) Flat weights.
#' @param trace (number) The sum of the weights from sites to themselves.
#' @noRd
third_moment_sums <- function(weights, trace) {
  c(core_run(wrap__third_moment_sums, weights), sites = as.double(weights$n), trace = trace)
}

#' The deviate `z` and the `skewness` of the cross product of one variable
#' @param links (list) From `third_moment_sums()`.
#' @param similarity (string) "product" or "squared".
#' @param scores (double) The standard scores.
#' @param cross (number) The cross product of the scores plus `offset`.
#' @param offset (number) The mean of values that are not centred, in standard deviations.
#' @noRd
skewed_deviate <- function(links, similarity, scores, cross, offset = 0) {
  squares <- scores * scores
  cubes <- squares * scores
  shape <- cbind(mean(cubes), mean(squares * squares), mean(squares * cubes), mean(cubes * cubes))
  standardise_cross(cross, permutation_moments(links, similarity, shape, offset))
}

#' The deviates `z` of cross products, with their `skewness`
#' @param cross (numeric) The cross products.
#' @param moments (list) From `permutation_moments()`.
#' @noRd
standardise_cross <- function(cross, moments) {
  list(z = (cross - moments$mean) / sqrt(moments$variance), skewness = moments$skewness)
}

#' The `mean`, `variance` and `skewness` of cross products under permutation; NA where they do not vary
#' @param shape (matrix) A row for each variable, with the third to sixth moments of its standard scores.
#' @noRd
permutation_moments <- function(links, similarity, shape, offset = 0) {
  n <- links$sites
  # Under equal margins the offset adds only a constant, which would swamp the rest in rounding error.
  slope <- if (links$row_squares - links$total^2 / n > 1e-12 * links$row_squares) offset else 0
  # The similarity less its mean, as coefficients of the powers of one score (rows) and of the other (columns).
  terms <- if (similarity == "product") {
    rbind(c(1 / (n - 1), slope, 0), c(slope, 1, 0), 0)
  } else {
    rbind(c(-2 * n / (n - 1), 0, 1), c(0, -2, 0), c(1, 0, 0))
  }
  values <- similarity_sums(terms, n * cbind(1, 0, 1, shape))
  moment <- function(patterns, counts, ends) {
    chances <- ifelse(ends > n, 0, 1 / vapply(ends, falling, 0, n = n))
    drop(patterns(values) %*% (counts * chances * drop(patterns(links))))
  }
  variance <- moment(two_link_patterns, c(2, 4, 1), 2:4)
  variance[which(variance <= 1e-11 * links$squares * values$squares / n^2)] <- NA
  third <- moment(three_link_patterns, c(4, 24, 8, 6, 8, 24, 12, 1), c(2, 3, 3, 4, 4, 4, 5, 6))
  mean <- if (similarity == "product") {
    links$total * (offset^2 - 1 / (n - 1)) + links$trace * (offset^2 + 1)
  } else {
    links$total * 2 * n / (n - 1)
  }
  list(mean = mean, variance = variance, skewness = third / variance^1.5)
}

#' Sums over two links with distinct ends: the same link, links that touch, and links apart
#' @param sums (list) From `third_moment_sums()` or `similarity_sums()`.
#' @noRd
two_link_patterns <- function(sums) {
  cbind(sums$squares, sums$row_squares - sums$squares, sums$total^2 - 4 * sums$row_squares + 2 * sums$squares)
}

#' Sums over three links with distinct ends, for each of the eight shapes that they can make
#' @noRd
three_link_patterns <- function(sums) {
  triple <- sums$cubes
  triangle <- sums$triangles
  double_touching <- sums$squares_by_row - triple
  double_apart <- sums$squares * sums$total - 4 * double_touching - 2 * triple
  star <- sums$row_cubes - 3 * double_touching - triple
  path <- sums$between_rows - 2 * double_touching - triple - triangle
  one_apart <- (sums$row_squares - sums$squares) * sums$total - 4 * double_touching - 2 * triangle - 2 * star - 4 * path
  sharing <- cbind(triple, double_touching, triangle, double_apart, star, path, one_apart, deparse.level = 0)
  cbind(sharing, sums$total^3 - sharing %*% c(4, 24, 8, 6, 8, 24, 12))
}

#' The sums of `third_moment_sums()` for the matrix of similarities between all pairs of scores
#' @param terms (matrix) The similarity, as a polynomial of degree two in two scores. Its mean must be zero.
#' @param powers (matrix) A row for each variable, with the sums of powers zero to six of its scores.
#' @noRd
similarity_sums <- function(terms, powers) {
  over_pairs <- function(...) {
    product <- Reduce(multiply_polynomials, list(...))
    at <- which(product != 0, arr.ind = TRUE)
    sums <- powers[, at[, 1], drop = FALSE] * powers[, at[, 2], drop = FALSE] - powers[, rowSums(at) - 1, drop = FALSE]
    drop(sums %*% product[at])
  }
  own <- cbind(c(terms[1, 1], 2 * terms[2, 1], 2 * terms[3, 1] + terms[2, 2]))
  row <- terms %*% powers[1, 1:3] - own
  own_cubes <- drop(powers %*% multiply_polynomials(multiply_polynomials(own, own), own))
  list(
    total = 0, squares = over_pairs(terms, terms), cubes = over_pairs(terms, terms, terms),
    row_squares = over_pairs(terms, row), row_cubes = over_pairs(terms, row, row),
    squares_by_row = over_pairs(terms, terms, row), between_rows = over_pairs(terms, row, t(row)),
    triangles = closed_walks(terms, powers) - 3 * over_pairs(terms, terms, own) - own_cubes
  )
}

#' The trace of the cube of the matrix of similarities, with its diagonal
#' @noRd
closed_walks <- function(terms, powers) {
  at <- which(terms != 0, arr.ind = TRUE)
  steps <- arrayInd(seq_len(nrow(at)^3), rep(nrow(at), 3))
  joint <- function(a, b) powers[, at[steps[, a], 2] + at[steps[, b], 1] - 1, drop = FALSE]
  factors <- terms[at]
  drop((joint(1, 2) * joint(2, 3) * joint(3, 1)) %*% (factors[steps[, 1]] * factors[steps[, 2]] * factors[steps[, 3]]))
}

#' The product of two polynomials in two variables
#' @param a,b (matrix) The coefficients, by rising powers.
#' @noRd
multiply_polynomials <- function(a, b) {
  product <- matrix(0, nrow(a) + nrow(b) - 1, ncol(a) + ncol(b) - 1)
  for (entry in which(b != 0)) {
    rows <- seq_len(nrow(a)) + (entry - 1) %% nrow(b)
    columns <- seq_len(ncol(a)) + (entry - 1) %/% nrow(b)
    product[rows, columns] <- product[rows, columns] + b[entry] * a
  }
  product
}

#' The p-values of skewed deviates
#'
#' A Pearson curve ends abruptly on its short side, where the true distribution does not. So neither tail is taken to
#' be thinner than the normal one.
#' @param deviates (list) Their `z` and `skewness`.
#' @param side (string) The tail of the statistic that counts.
#' @noRd
skewed_p <- function(deviates, side) {
  upper <- function(z, skewness) {
    shape <- 4 / pmax(skewness, 1e-6)^2
    pmax((skewness > 1e-6) * stats::pgamma(shape + z * sqrt(shape), shape, lower.tail = FALSE), stats::pnorm(-z))
  }
  greater <- upper(deviates$z, deviates$skewness)
  less <- upper(-deviates$z, -deviates$skewness)
  switch(side, greater = greater, less = less, two.sided = pmin(2 * pmin(greater, less), 1))
}

#' A test with the p-value of a skewed deviate, or unchanged if there is none
#' @param test (htest) The test under the normal approximation.
#' @param deviate (list or NULL) From `skewed_deviate()`.
#' @noRd
with_skewed_tail <- function(test, deviate, side) {
  if (is.null(deviate)) return(test)
  test$p.value[] <- skewed_p(deviate, side)
  test$method <- paste0(test$method, ", allowing for skewness")
  test$parameter <- c(skewness = deviate$skewness)
  test
}
