# Moran's I of normal residuals is at most its observed value where Q = sum(tau * z^2) is at most zero, for independent
# normal z and the eigenvalues tau of the statistic less that value. Each function here turns that probability into a
# normal deviate.

#' Barndorff-Nielsen's formula (Tiefelsdorf 2002)
#' @param tau (matrix) A row of eigenvalues for each test.
#' @param counts (double) How often each column's eigenvalue occurs.
#' @param omega (double) The saddlepoint of each test.
#' @return A matrix with the columns `deviate`, `omega`, `sad.r` and `sad.u`.
#' @noRd
saddlepoint_deviates <- function(tau, counts, omega) {
  total <- function(terms) drop(terms %*% counts)
  r <- sign(omega) * sqrt(pmax(total(log1p(-2 * omega * tau)), 0))
  u <- omega * sqrt(2 * total((tau / (1 - 2 * omega * tau))^2))
  # At the mean the formula is 0 / 0, and its limit is a sixth of the skewness.
  shift <- ifelse(abs(r) < 1e-5, 8 * total(tau^3) / (2 * total(tau^2))^1.5 / 6, log(u / r) / r)
  cbind(deviate = r + shift, omega = omega, sad.r = r, sad.u = u)
}

#' Whether Q can fall on both sides of zero
#' @param tau (double) The eigenvalues.
#' @noRd
has_both_signs <- function(tau) {
  !anyNA(tau) && min(max(tau), -min(tau)) > 1e-12 * max(abs(tau))
}

#' The saddlepoint, as the result of `uniroot()`
#' @param search (list) Its `tol` and `maxiter`, and the `margin` to keep from the poles.
#' @noRd
find_saddlepoint <- function(tau, search = list(tol = 1e-12, maxiter = 1000, margin = 0)) {
  slope <- function(omega) sum(tau / (1 - 2 * omega * tau))
  poles <- 1 / (2 * range(tau))
  ends <- poles + c(1, -1) * search$margin
  usable <- search$margin > 0 && ends[1] < 0 && ends[2] > 0 && slope(ends[1]) < 0 && slope(ends[2]) > 0
  # The root is never nearer to a pole than a share of 1 / length(tau).
  if (!usable) ends <- poles * (1 - 0.5 / length(tau))
  root_to <- function(tol) stats::uniroot(slope, ends, tol = tol, maxiter = search$maxiter)
  found <- rethrow(root_to(search$tol), "argument", "The saddlepoint cannot be found")
  # Near zero, as at the mean or for large weights, the tolerance must be relative.
  if (abs(found$root) < 1e6 * search$tol) root_to(1e-16 / max(abs(tau))) else found
}

#' The saddlepoint where all eigenvalues but the outer two are equal, which makes its equation a quadratic
#' @param tau (matrix) The columns are the highest, the common and the lowest eigenvalue.
#' @param common (count) How often the common one occurs.
#' @noRd
local_saddlepoint <- function(tau, common) {
  high <- tau[, 1]
  middle <- tau[, 2]
  low <- tau[, 3]
  square <- (common + 2) * high * middle * low
  linear <- -(2 * high * low + (common + 1) * middle * (high + low))
  constant <- high + common * middle + low
  root <- sqrt(pmax(linear^2 - 4 * square * constant, 0))
  ifelse(linear > 0, -constant / (linear + root), (root - linear) / (4 * square))
}

#' The exact deviate, by inverting the moment generating function of Q
#'
#' Imhof's integral runs along the imaginary axis, and loses small tails in rounding. This one runs through the
#' saddlepoint (Rice 1980), which keeps their relative accuracy.
#' @noRd
exact_deviate <- function(tau) {
  if (!has_both_signs(tau)) return(NA_real_)
  tau <- tau / sqrt(2 * sum(tau^2))
  omega <- find_saddlepoint(tau)$root
  upper <- omega >= 0
  # The path must keep clear of the pole at zero.
  omega <- max(abs(omega), 0.35) * if (upper) 1 else -1
  tilted <- 2 * tau / (1 - 2 * omega * tau)
  width <- sqrt(2 / sum(tilted^2))
  integrand <- function(steps) {
    angles <- outer(tilted, width * steps)
    generating <- complex(modulus = exp(-colSums(log1p(angles^2)) / 4), argument = colSums(atan(angles)) / 2)
    Re(generating / complex(real = 1, imaginary = width * steps / omega))
  }
  area <- stats::integrate(integrand, 0, Inf, rel.tol = 1e-10, subdivisions = 1000L, stop.on.error = FALSE)$value
  log_tail <- log(area * width / abs(omega) / pi) - sum(log1p(-2 * omega * tau)) / 2
  stats::qnorm(log_tail, lower.tail = !upper, log.p = TRUE)
}

#' The exact deviates of statistics that have only two eigenvalues other than zero
#'
#' Such a statistic is `B * (high * cos(angle)^2 + low * sin(angle)^2)`, for a uniform angle and a Beta(1, zeros / 2)
#' variable B. So its tail is an integral over the angle alone, which the tanh-sinh rule takes for all sites at once.
#' @param statistic,high,low (double) The statistics, and the two eigenvalues of each.
#' @param zeros (count) How many eigenvalues are zero.
#' @noRd
local_exact_deviates <- function(statistic, high, low, zeros) {
  upper <- statistic >= 0
  top <- ifelse(upper, high, -low)
  value <- abs(statistic)
  reach <- asin(sqrt((top - value) / (high - low)))
  peak <- zeros / 2 * log1p(-value / top)
  step <- 1 / 20
  area <- 0
  for (node in seq(-3, 3, step)) {
    share <- stats::plogis(pi * sinh(node))
    height <- pmax(top - (high - low) * sin(share * reach)^2, value, .Machine$double.xmin)
    area <- area + cosh(node) * share * (1 - share) * exp(zeros / 2 * log1p(-value / height) - peak)
  }
  stats::qnorm(peak + log(2 * step * reach * area), log.p = TRUE) * ifelse(upper, -1, 1)
}

#' The moments of a ratio of quadratic forms, from its eigenvalues
#' @param tau (matrix) A row of eigenvalues for each test.
#' @noRd
spectrum_moments <- function(tau, counts) {
  df <- sum(counts)
  mean <- drop(tau %*% counts) / df
  power_sum <- function(power) drop((tau - mean)^power %*% counts)
  divisors <- cumprod(df + c(0, 2, 4, 6))
  variance <- 2 * power_sum(2) / divisors[2]
  cbind(
    Expectation = mean, Variance = variance, Skewness = 8 * power_sum(3) / divisors[3] / variance^1.5,
    Kurtosis = (48 * power_sum(4) + 12 * power_sum(2)^2) / divisors[4] / variance^2,
    Minimum = tau[, ncol(tau)], Maximum = tau[, 1]
  )
}
