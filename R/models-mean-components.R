# Spatial correlation principal components (Mueller and Watson 2022): a test of a mean that fits no model.
#
# The variance of the mean is estimated from the few smoothest contrasts of the map. The critical value is the largest
# over exponential covariances, from the strongest that is allowed for down to independence.

most_cells <- 512
most_components <- 60
# Many variables are often tested on one map, whose components take far longer to find than a test does.
last_map <- new.env(parent = emptyenv())

#' The test of a mean at located sites
#' @param z (double) Standard scores.
#' @param points (list) From `as_points()`.
#' @param correlation (number) The largest average correlation between two sites to allow for.
#' @return The `variance` of the mean, the number of components as `df`, and the `reference` distribution of their
#'   ratio, as for `t_test()`.
#' @noRd
located_dependence <- function(z, points, correlation) {
  asked <- list(points$coords, points$metric, correlation)
  map <- if (identical(last_map$asked, asked)) last_map$components else map_components(points, correlation)
  if (points$n <= 10000) list2env(list(asked = asked, components = map), last_map)
  scores <- crossprod(map$contrasts, rowsum(z, map$of_site))
  list(rho = NA_real_, variance = mean(scores^2) / length(z), df = length(scores), reference = map$reference)
}

#' All that depends on the sites alone: the cell `of_site`, the `contrasts` of the cells' sums, and the `reference`
#' @noRd
map_components <- function(points, correlation) {
  cells <- site_cells(points)
  root <- sqrt(cells$size)
  decay <- benchmark_decay(cells, correlation)
  covariance <- function(decay) cell_correlations(cells, decay) * tcrossprod(root)
  constant <- root / sqrt(points$n)
  centre <- function(columns) columns - constant %*% crossprod(constant, columns)
  spectrum <- eigen(centre(t(centre(covariance(decay)))), symmetric = TRUE)
  counts <- seq_len(min(most_components, length(root) - 1))
  contrasts <- cbind(constant, spectrum$vectors[, counts, drop = FALSE])
  scenarios <- lapply(decay * c(1.4^(0:7), 20, 50, 200, 1e4), function(decay) {
    crossprod(contrasts, covariance(decay) %*% contrasts)
  })
  scenarios <- c(scenarios, list(diag(ncol(contrasts))))
  # Equal eigenvalues, as on a lattice, have no natural order, so they are taken or left together.
  count <- shortest_interval(scenarios, counts[-diff(spectrum$values)[counts] > 1e-9 * spectrum$values[1]])
  list(
    of_site = cells$of_site, contrasts = contrasts[, 1 + seq_len(count), drop = FALSE] / root,
    reference = worst_case(scenarios, count)
  )
}

#' The sites in compact cells: one for each place, or equal shares of the places where there are many
#' @return The cell `of_site`, and for the cells their `size`, the `distances` between their centres, the share of
#'   their pairs that are at the `same_place`, and the typical distance `within` the other pairs.
#' @noRd
site_cells <- function(points) {
  coords <- straight_coordinates(points)
  sorted <- do.call(order, unname(asplit(coords, 2)))
  is_new <- c(TRUE, rowSums(diff(coords[sorted, , drop = FALSE]) != 0) > 0)
  place <- replace(sorted, sorted, cumsum(is_new))
  places <- coords[sorted[is_new], , drop = FALSE]
  if (nrow(places) < 5) {
    abort("geometry", "The sites must be at 5 or more different places, but they are at ", nrow(places), ".")
  }
  cell <- if (nrow(places) <= most_cells) seq_len(nrow(places)) else halved_cells(places)
  of_site <- cell[place]
  size <- as.double(tabulate(of_site))
  centres <- rowsum(coords, of_site) / size
  same_place <- c(rowsum(as.double(tabulate(place))^2, cell)) / size^2
  spread <- rowSums(rowsum((coords - centres[of_site, , drop = FALSE])^2, of_site)) / size
  list(
    of_site = of_site, size = size, distances = as.matrix(stats::dist(centres)), same_place = same_place,
    within = 0.9 * sqrt(2 * spread / pmax(1 - same_place, 1e-12))
  )
}

#' Coordinates of ordinary size between which distances are straight lines: chords, on the globe
#' @noRd
straight_coordinates <- function(points) {
  coords <- unname(points$coords)
  if (points$metric == "planar") return(coords / 2^round(log2(max(abs(coords), 1e-300))))
  turns <- coords / 180
  cbind(cospi(turns[, 2]) * cbind(cospi(turns[, 1]), sinpi(turns[, 1])), sinpi(turns[, 2]))
}

#' The cell of each place, from halving the places again and again along their widest axis
#' @param places (matrix) Distinct coordinates.
#' @noRd
halved_cells <- function(places) {
  n <- nrow(places)
  cell <- rep(1L, n)
  for (count in 2^seq_len(log2(most_cells))) {
    centres <- rowsum(places, cell) / tabulate(cell)
    axis <- max.col(rowsum((places - centres[cell, , drop = FALSE])^2, cell), "first")
    cell[order(cell, places[cbind(seq_len(n), axis[cell])])] <- as.integer(ceiling(seq_len(n) * count / n))
  }
  cell
}

#' The mean correlation between the sites of each two cells
#' @param cells (list) From `site_cells()`.
#' @param decay (number) The reciprocal of the range of an exponential covariance.
#' @noRd
cell_correlations <- function(cells, decay) {
  `diag<-`(exp(-decay * cells$distances), cells$same_place + (1 - cells$same_place) * exp(-decay * cells$within))
}

#' The decay at which sites at different places have a given average correlation
#' @noRd
benchmark_decay <- function(cells, correlation) {
  together <- sum(cells$size^2 * cells$same_place)
  excess <- function(log_decay) {
    total <- sum(cells$size * cell_correlations(cells, exp(log_decay)) %*% cells$size)
    (total - together) / (sum(cells$size)^2 - together) - correlation
  }
  exp(stats::uniroot(excess, c(0, 5) - log(mean(cells$distances)), extendInt = "downX", tol = 1e-6)$root)
}

#' The number of components that gives the shortest 95% interval, on average, for independent values
#' @param scenarios (list of matrices) The covariances of the mean and the components.
#' @param counts (integer) The numbers to try.
#' @noRd
shortest_interval <- function(scenarios, counts) {
  best <- list(count = nrow(scenarios[[1]]) - 1, width = Inf, misses = 0)
  for (count in counts) {
    mean_error <- sqrt(2 / count) * exp(lgamma((count + 1) / 2) - lgamma(count / 2))
    width <- worst_case(scenarios, count)$quantile(0.975) * mean_error
    best$misses <- best$misses + 1
    if (width < best$width) best <- list(count = count, width = width, misses = 0)
    if (best$misses == 3) break
  }
  best$count
}

#' The upper `tail` and the `quantile` of the statistic, each in the scenario that makes it largest
#' @param count (count) The number of components.
#' @noRd
worst_case <- function(scenarios, count) {
  roots <- lapply(scenarios, function(covariance) {
    spectrum <- eigen(covariance[0:count + 1, 0:count + 1], symmetric = TRUE)
    t(spectrum$vectors) * sqrt(pmax(spectrum$values, 0))
  })
  tail <- function(t) {
    if (is.na(t)) return(NA_real_)
    beyond <- max(vapply(roots, exceedance, 0, abs(t))) / 2
    if (t < 0) 1 - beyond else beyond
  }
  quantile <- function(p) {
    size <- 2 * min(p, 1 - p)
    critical <- abs(stats::qt(p, count))
    for (root in roots) {
      excess <- function(t) exceedance(root, t) / size - 1
      if (excess(critical) <= 1e-6) next
      critical <- stats::uniroot(excess, critical * c(1, 1.5), extendInt = "downX", tol = 1e-7)$root
    }
    sign(p - 0.5) * critical
  }
  list(tail = tail, quantile = quantile)
}

#' The chance that the statistic is larger than `t` in size (Bakirov and Szekely 2006)
#' @param root (matrix) Its cross product is the covariance of the mean and the components.
#' @param t (number) Not negative.
#' @noRd
exceedance <- function(root, t) {
  count <- ncol(root) - 1
  if (t > 1e6) return(exceedance(root, 1e6) * (1e6 / t)^count)
  form <- root %*% (c(1, rep(-t^2 / count, count)) * t(root))
  values <- eigen(form, symmetric = TRUE, only.values = TRUE)$values
  # With x = sin(angle)^2 the integrand is smooth, and the midpoint rule converges quickly.
  x <- sinpi((1:64 - 0.5) / 128)^2
  mean(exp(-colSums(log1p(outer(pmax(-values[-1], 0) / max(values[1], 1e-300), 1 / x))) / 2))
}
