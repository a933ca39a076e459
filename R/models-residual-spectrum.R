most_spectrum_sites <- 5000

#' Exact and saddlepoint tests of Moran's I for residuals
#'
#' On a small map, or far in a tail, Moran's I is not close to normal. These tests use its distribution under normal
#' errors instead. `lm.morantest.exact()` finds the p-value by numerical integration, and `lm.morantest.sad()` by a
#' saddlepoint approximation, which is very close to it.
#'
#' Both need all eigenvalues of an n by n matrix, so they refuse more than 5,000 regions. On larger maps the normal
#' approximation of [lm.morantest()] is good.
#'
#' @param tol,maxiter (number) The tolerance, and the most steps, of the search for the saddlepoint.
#' @param tol.bounds (number) How far that search keeps from the ends of its interval.
#' @param Omega (matrix or NULL) The covariance matrix of the errors under the null hypothesis, to test for
#'   autocorrelation beyond a known process. `NULL` means independent errors.
#' @param save.M,save.U (any) Anything but `NULL` adds to the result the matrix `M` that turns a response into its
#'   residuals, or the symmetric part `U` of the weights.
#' @param zero.tol,useTP,truncErr,zeroTreat (number or flag) Accepted for spdep's sake; they change nothing.
#' @inheritParams lm.morantest
#' @return A list of class `moransad` or `moranex`, which prints as an `htest`. Its `statistic` is the normal deviate
#'   that has the same p-value, and its `estimate` is Moran's I. The eigenvalues are in `tau` or `gamma`. `summary()` of
#'   a `moransad` adds the first four moments of I and its range.
#' @references Tiefelsdorf (2002), Geographical Analysis 34, 187-206.
#'
#'   Bivand, Mueller and Reder (2009), Computational Statistics and Data Analysis 53, 2859-2872.
#' @seealso [localmoran.exact()] for the local tests.
#' @concept residual autocorrelation
#' @examples
#' nc <- nc_sids()
#' fit <- lm(log(births74) ~ I(nonwhite74 / births74) + east, nc)
#' listw <- nb2listw(poly2nb(nc))
#' lm.morantest.exact(fit, listw)
#' summary(lm.morantest.sad(fit, listw))
#' @export
lm.morantest.exact <- function(model, listw, zero.policy = attr(listw, "zero.policy"), alternative = "greater",
                               spChk = NULL, resfun = weighted.residuals, zero.tol = 1e-07, Omega = NULL, save.M = NULL,
                               save.U = NULL, useTP = FALSE, truncErr = 1e-06, zeroTreat = 0.1) {
  alternative <- check_alternative(alternative)
  spectrum <- residual_spectrum(model, listw, zero.policy, spChk, resfun, Omega)
  z <- exact_deviate(spectrum$tau)
  test <- list(
    statistic = c(`Exact standard deviate` = z), p.value = normal_p(z, alternative), estimate = spectrum$estimate,
    method = exact_method(if (is.null(Omega)) "Global" else "Alternative"), alternative = alternative,
    gamma = if (is.null(Omega)) spectrum$values else rev(spectrum$values), oType = "E",
    data.name = spectrum_label(model, substitute(listw)), df = spectrum$df
  )
  structure(c(test, saved_matrices(spectrum, save.M, save.U)), class = "moranex")
}

#' @rdname lm.morantest.exact
#' @export
lm.morantest.sad <- function(model, listw, zero.policy = attr(listw, "zero.policy"), alternative = "greater",
                             spChk = NULL, resfun = weighted.residuals, tol = .Machine$double.eps^0.5, maxiter = 1000,
                             tol.bounds = 0.0001, zero.tol = 1e-07, Omega = NULL, save.M = NULL, save.U = NULL) {
  alternative <- check_alternative(alternative)
  search <- saddlepoint_search(tol, maxiter, tol.bounds)
  spectrum <- residual_spectrum(model, listw, zero.policy, spChk, resfun, Omega)
  found <- spectrum_saddlepoint(spectrum$tau, search)
  test <- list(
    statistic = c(`Saddlepoint approximation` = found[[1]]), p.value = normal_p(found[[1]], alternative),
    estimate = c(`Observed Moran I` = spectrum$estimate),
    method = "Saddlepoint approximation for global Moran's I (Barndorff-Nielsen formula)", alternative = alternative,
    data.name = spectrum_label(model, substitute(listw)), internal1 = found[2:4], internal2 = found[5:7],
    df = spectrum$df, tau = spectrum$values
  )
  structure(c(test, saved_matrices(spectrum, save.M, save.U)), class = "moransad", scale = spectrum$scale)
}

#' The settings of the search for a saddlepoint
#' @noRd
saddlepoint_search <- function(tol, maxiter, tol.bounds) {
  list(tol = check_number(tol, 0, open = TRUE), maxiter = check_count(maxiter), margin = check_number(tol.bounds, 0))
}

#' The deviate, the three terms of its formula, and three facts of the search
#' @param tau (double) The eigenvalues less the statistic.
#' @param search (list) From `saddlepoint_search()`.
#' @noRd
spectrum_saddlepoint <- function(tau, search) {
  found <- if (has_both_signs(tau)) unlist(find_saddlepoint(tau, search))
  found <- vapply(c("root", "f.root", "iter", "estim.prec"), function(name) c(found[name], NA_real_)[[1]], 0)
  c(saddlepoint_deviates(t(tau), rep(1, length(tau)), found[[1]])[1, ], found[-1])
}

#' The eigenvalues behind Moran's I of a fit's residuals
#' @return The `estimate`, which is `scale` times a ratio of quadratic forms; the eigenvalues to report, as `values`,
#'   and those of the form whose sign decides the test, as `tau`; the `df`; and the `basis` and the dense `form`.
#' @noRd
residual_spectrum <- function(model, listw, zero.policy, spChk, resfun, Omega) {
  fit <- residual_sites(model, listw, zero.policy, spChk, lacks_rows(model, listw), resfun)
  weights <- unit_weights(fit$weights)
  n <- check_spectrum_size(weights$n, "Use lm.morantest(), whose normal approximation is good on large maps.")
  rank <- ncol(fit$basis)
  check_total_weight(sum(weights$values))
  check_residual_freedom(n, rank)
  form <- matrix(0, n, n)
  form[cbind(link_sources(weights), weights$targets + 1L)] <- weights$values / 2
  form <- form + t(form)
  residuals <- fit$residuals / max(abs(fit$residuals))
  ratio <- sum(residuals * lag_values(weights, residuals)) / sum(residuals^2)
  if (is.null(Omega)) {
    turn <- qr(fit$basis)
    free <- rank + seq_len(n - rank)
    values <- symmetric_eigenvalues(if (rank > 0) qr.qty(turn, t(qr.qty(turn, form)))[free, free] else form)
    tau <- values - ratio
  } else {
    root <- residual_root(Omega, fit$basis)
    tau <- values <- symmetric_eigenvalues(tcrossprod(root %*% (form - diag(ratio, n)), root))
  }
  if (!anyNA(tau) && (!has_both_signs(tau) || max(abs(tau)) < 1e-11 * max(abs(form)))) {
    warn_of_range("Moran's I")
    tau[] <- NA
  }
  scale <- (n - length(weights$islands)) / sum(weights$values)
  list(
    estimate = scale * ratio, scale = scale, values = values, tau = tau, df = n - rank, basis = fit$basis, form = form
  )
}

#' Whether a fit has fewer rows than the weights have regions
#' @noRd
lacks_rows <- function(model, listw) {
  check_linear_model(model)
  length(model$residuals) < as_weights(listw)$n
}

#' Refuse a map too large for a dense matrix
#' @param n (count) The sites.
#' @param remedy (string) The way out.
#' @noRd
check_spectrum_size <- function(n, remedy) {
  if (n > most_spectrum_sites) {
    abort("limit", "This needs an n by n matrix, so the limit is 5000 regions, but there are ", n, ". ", remedy)
  }
  n
}

#' Refuse a fit that leaves too few degrees of freedom
#' @param rank (count) Its coefficients.
#' @noRd
check_residual_freedom <- function(n, rank) {
  if (n < rank + 3) abort("length", "The test needs at least ", rank + 3, " regions, but there are ", n, ".")
}

#' Warn that a statistic lies where its distribution does not reach
#' @param what (string) The statistic.
#' @noRd
warn_of_range <- function(what) {
  warn(
    "variance", what, " has no p-value: it cannot vary, or it is at or beyond the end of the range that least-squares ",
    "residuals allow. Check the weights and `resfun`."
  )
}

#' The eigenvalues of a symmetric matrix, from the highest; NA if it holds any
#' @param matrix (matrix) The matrix.
#' @noRd
symmetric_eigenvalues <- function(matrix) {
  if (anyNA(matrix)) rep(NA_real_, nrow(matrix)) else eigen(matrix, symmetric = TRUE, only.values = TRUE)$values
}

#' The matrix R M, where t(R) R is the errors' covariance and M makes residuals
#' @param basis (matrix) Orthonormal columns that span the design.
#' @noRd
residual_root <- function(Omega, basis) {
  n <- nrow(basis)
  dense <- if (inherits(Omega, "Matrix")) as.matrix(Omega) else Omega
  if (!is.matrix(dense) || !is_finite_numeric(dense) || any(dim(dense) != n)) {
    refuse("Omega", paste0("a ", n, " by ", n, " covariance matrix"), Omega)
  }
  dense <- matrix(as.double(dense), n)
  root <- if (isSymmetric(dense, tol = 1e-7)) tryCatch(chol(dense), error = function(error) NULL)
  if (is.null(root)) {
    abort("singular", "`Omega` must be symmetric and positive definite. Give the covariance matrix, not its root.")
  }
  root - tcrossprod(root %*% basis, basis)
}

#' The matrices `M` and `U`, where they are asked for
#' @param spectrum (list) From `residual_spectrum()`.
#' @noRd
saved_matrices <- function(spectrum, save.M, save.U) {
  c(
    if (!is.null(save.M)) list(M = diag(nrow(spectrum$basis)) - tcrossprod(spectrum$basis)),
    if (!is.null(save.U)) list(U = spectrum$form)
  )
}

#' The `method` of an exact test
#' @param type (string) "Global", "Local" or "Alternative".
#' @noRd
exact_method <- function(type) {
  paste(type, "Moran I statistic with exact p-value")
}

#' The `data.name` of the global tests
#' @param listw (language) The user's code for the weights.
#' @noRd
spectrum_label <- function(model, listw) {
  paste0("\nmodel:", paste(strwrap(model_call_text(model)), collapse = "\n"), "\nweights: ", label(listw), "\n")
}
