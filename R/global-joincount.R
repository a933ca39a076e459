#' Join count tests for categorical data
#'
#' A join is a pair of neighbouring regions. If regions of one class cluster, there are more joins within that class
#' (the black-black or BB joins) than chance would give. Each direction of a link adds half its weight to the count.
#'
#' `joincount.test()` tests the joins within each class by formula, and `joincount.mc()` by Monte Carlo permutation.
#' `joincount.multi()` also gives the joins between each two classes (black-white or BW joins), and their total.
#' A class that no region or every region has gets no p-value.
#'
#' @param fx (factor) The class of each region, with at most 2,000 levels. Text, flags and whole numbers are taken
#'   as classes too. With [grid_weights()], also a matrix or a raster.
#' @param sampling (string) `"nonfree"` holds the number of regions in each class fixed. `"free"` draws each region's
#'   class independently, with the observed shares.
#' @param x (jclist or jcmulti) A result to print.
#' @param ... (any) Passed to the print method of each test, or to [stats::printCoefmat()].
#' @inheritParams moran.test
#' @return `joincount.test()` and `joincount.mc()`: a list of class `jclist` with an `htest` for each class.
#'   `joincount.multi()`: a matrix of class `jcmulti` with the count, its expectation, its variance and the deviate.
#' @inherit moran.test references
#' @seealso [local_joincount_uni()] and [local_clusters()] for local join counts.
#' @concept categorical spatial autocorrelation
#' @concept binary data
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc), style = "B")
#' share <- cut(nc$nonwhite74 / nc$births74, c(0, 0.4, 1), c("low", "high"))
#' joincount.test(share, listw)
#' joincount.mc(share, listw, nsim = 999)
#' joincount.multi(share, listw)
#' @export
joincount.test <- function(fx, listw, zero.policy = attr(listw, "zero.policy"), alternative = "greater",
                           sampling = "nonfree", spChk = NULL, adjust.n = TRUE, na.action = na.fail, tail = "normal") {
  alternative <- check_alternative(alternative)
  sampling <- check_choice(sampling, c("nonfree", "free"))
  skewed <- wants_skewed_tail(tail, if (sampling == "free") "sampling = \"free\"")
  sums <- join_sums(fx, listw, zero.policy, na.action, spChk, adjust.n, skewed)
  moments <- if (sampling == "free") free_join_moments(sums) else same_class_moments(sums)
  joins <- diag(sums$joins)
  z <- join_deviates(joins, moments)
  data_name <- join_data_name(substitute(fx), substitute(listw), sums$omitted)
  test_of <- function(class) {
    statistic <- structure(z[class], names = paste("Std. deviate for", sums$levels[class]))
    test <- structure(
      class = "htest",
      list(
        statistic = statistic,
        p.value = normal_p(statistic, alternative),
        estimate = c(
          `Same colour statistic` = joins[class],
          Expectation = moments$mean[class],
          Variance = moments$variance[class]
        ),
        method = paste("Join count test under", sampling, "sampling"),
        alternative = alternative,
        data.name = paste(data_name, "\n")
      )
    )
    with_skewed_tail(test, if (skewed) skewed_join_deviate(sums, class), alternative)
  }
  structure(lapply(seq_along(joins), test_of), class = "jclist")
}

#' @rdname joincount.test
#' @export
joincount.mc <- function(fx, listw, nsim, zero.policy = attr(listw, "zero.policy"), alternative = "greater",
                         spChk = NULL, na.action = na.fail) {
  alternative <- check_alternative(alternative)
  sites <- as_sites(fx, listw, zero.policy, na.action, spChk, "fx", as_classes)
  nsim <- check_nsim(nsim, sites$weights$n)
  check_total_weight(sum(sites$weights$values))
  counts <- class_counts(sites$x)
  classes <- length(counts)
  simulated <- permute_cross_product(sites$weights, same_class_similarity(classes), as.double(sites$x), nsim) / 2
  data_name <- join_data_name(substitute(fx), substitute(listw), sites$omitted)
  test_of <- function(class) {
    test <- simulation_test(
      simulated[, class],
      alternative,
      "Monte-Carlo simulation of join-count statistic",
      data_name
    )
    names(test$statistic) <- paste("Join-count statistic for", levels(sites$x)[class])
    names(test$parameter) <- "rank of observed statistic"
    if (counts[class] %in% c(0, sum(counts))) test$p.value <- NA_real_
    draws <- simulated[seq_len(nsim), class]
    test$estimate <- c(`mean of simulation` = mean(draws), `variance of simulation` = stats::var(draws))
    fields <- c("statistic", "parameter", "method", "data.name", "p.value", "alternative", "estimate", "res")
    structure(test[fields], class = class(test))
  }
  structure(lapply(seq_len(classes), test_of), class = "jclist")
}

#' @rdname joincount.test
#' @export
joincount.multi <- function(fx, listw, zero.policy = attr(listw, "zero.policy"), spChk = NULL, adjust.n = TRUE,
                            na.action = na.fail) {
  sums <- join_sums(fx, listw, zero.policy, na.action, spChk, adjust.n)
  if (length(sums$levels) < 2) abort("variable", "`fx` has one level, but joins between classes need two or more.")
  pairs <- which(upper.tri(sums$joins), arr.ind = TRUE)
  between <- (sums$joins + t(sums$joins))[pairs]
  mixed <- mixed_class_moments(sums, sums$counts[pairs[, 1]], sums$counts[pairs[, 2]])
  total <- list(mean = sum(mixed$mean), variance = total_join_variance(sums))
  moments <- Map(c, same_class_moments(sums), mixed, total)
  joins <- c(diag(sums$joins), between, sum(between))
  first <- c(sums$levels, sums$levels[pairs[, 2]])
  second <- c(sums$levels, sums$levels[pairs[, 1]])
  structure(
    cbind(joins, moments$mean, moments$variance, join_deviates(joins, moments)),
    dimnames = list(c(paste0(first, ":", second), "Jtot"), c("Joincount", "Expected", "Variance", "z-value")),
    class = c("jcmulti", "matrix")
  )
}

#' The `data.name` of a join-count test
#' @param fx,listw (language) The user's code.
#' @param omitted (integer or NULL) The dropped rows.
#' @noRd
join_data_name <- function(fx, listw, omitted) {
  trimws(paste(label(fx), "\nweights:", label(listw), omitted_note(omitted)), "right")
}

#' The number of regions in each class, with a warning if one has all
#' @param classes (factor) The classes.
#' @noRd
class_counts <- function(classes) {
  counts <- as.double(tabulate(classes, nlevels(classes)))
  if (sum(counts > 0) < 2) warn_of_constant("fx")
  counts
}

#' All that the analytic tests need to know of classes and their weights
#' @return That of `weight_sums()`, with `n`, the `levels`, their `counts`, the matrix of `joins`, and the `omitted`.
#'   With `skewed`, also the `links` of `third_moment_sums()`.
#' @noRd
join_sums <- function(fx, listw, zero.policy, na.action, spChk, adjust.n, skewed = FALSE) {
  check_weights_class(listw)
  if (!skewed && can_stream(fx, listw, na.action, spChk)) {
    sums <- grid_join_sums(fx, listw, zero.policy, na.action)
  } else {
    sites <- as_sites(fx, listw, zero.policy, na.action, spChk, "fx", as_classes)
    classes <- nlevels(sites$x)
    joins <- matrix(core(wrap__count_joins, sites$weights, as.double(sites$x), classes), classes) / 2
    found <- list(levels = levels(sites$x), counts = class_counts(sites$x), joins = joins, omitted = sites$omitted)
    sums <- c(weight_sums(sites$weights), found)
    if (skewed) sums$links <- third_moment_sums(sites$weights, sums$trace)
  }
  sums$n <- tested_count(sums, adjust.n)
  check_moments(sums, sums$n)
  sums
}

#' @rdname joincount.test
#' @rawNamespace S3method(base::print, jclist)
print.jclist <- function(x, ...) {
  if (missing(x) || !is.list(x)) refuse("x", "a list of tests", x)
  for (test in x) print(test, ...)
  invisible(x)
}

#' @rdname joincount.test
#' @rawNamespace S3method(base::print, jcmulti)
print.jcmulti <- function(x, ...) {
  if (missing(x) || !is.numeric(x) || NCOL(x) != 4) refuse("x", "the result of joincount.multi()", x)
  stats::printCoefmat(x, ...)
  invisible(x)
}
