#' Variograms and correlograms of rasters
#'
#' [semivariogram()] and [distance_correlogram()] take a matrix, a terra `SpatRaster` or a stars object. They sum over
#' all pairs of cells by fast Fourier transforms (FFT), so a million cells take about a second. The result is the one
#' that the centres of the cells would give as points. Nothing is sampled, and cells that are `NA` are left out.
#'
#' | Call | Meaning |
#' |---|---|
#' | `semivariogram(r)` | The variogram of each layer, and their cross-variograms. |
#' | `semivariogram(height ~ x + y, r)` | Layers by their names. The centres of the cells are `x` and `y`. |
#' | `semivariogram(z ~ 1, m)` | The values of a matrix are `z`. |
#' | `distance_correlogram(r)` | Moran's I or Geary's C of one layer, by distance. |
#'
#' A matrix lies as it prints: its first row is the north, and its cells have a side of one. Directions, covariograms
#' and variogram maps work as they do for points.
#'
#' @section What takes longer:
#' * Distances on a lon/lat raster are in kilometres on the globe, and cross the date line. They depend on the latitude,
#'   so each pair of rows is transformed by itself. A million cells then take about ten seconds at the default cutoff,
#'   and less at a shorter one.
#' * Each of `nsim` permutations needs transforms of its own. So unless you give `nsim`, [distance_correlogram()] makes
#'   none on a raster of over 250,000 cells (20,000 in lon/lat), and says so.
#' * `cressie = TRUE`, `PR = TRUE` and `cloud = TRUE` cannot use transforms, and neither can a stars object whose cells
#'   are unequal, turned or curved. These visit every pair within the cutoff, so give them a short `cutoff`.
#'
#' @references Marcotte (1996), Fast variogram computation with FFT, Computers & Geosciences 22, 1175-1186.
#' @seealso [fit_variogram()], [grid_weights()].
#' @concept FFT
#' @concept raster semivariogram
#' @examples
#' plot(semivariogram(volcano, alpha = c(0, 90)))
#' distance_correlogram(volcano, breaks = 0:6 * 5, nsim = 199)
#' @name raster_variograms
NULL

#' Whether the sums of some terms over pairs of points can come from transforms
#' @param points (list) From `as_points()` or `lattice_points()`.
#' @param terms (character) As for `sum_rings()`.
#' @noRd
can_use_fft <- function(points, terms) {
  !is.null(points[["lattice"]]) && all(terms %in% c("squared", "product"))
}

#' The permutations that a correlogram makes unless it is told: none where they would take long
#' @noRd
raster_nsim <- function(points) {
  lattice <- points[["lattice"]]
  cells <- if (is.null(lattice)) points$n else as.double(lattice$columns) * length(lattice$heights)
  if (cells <= if (points$metric == "planar" && !is.null(lattice)) 250000 else 20000) return(999)
  inform(
    "nsim", "The raster has ", as_text(cells), " cells, so there are no permutations, envelope or p-values. ",
    "Set `nsim = 999` to wait for them."
  )
  0
}

#' The lattice of some points, as the core takes it
#' @noRd
core_lattice <- function(points) {
  c(points$lattice, list(metric = points$metric))
}

#' Rings as the core's transforms take them
#' @param edges (numeric) The edges of the rings.
#' @param direction (numeric) `alpha`, `beta`, `tol.hor` and `tol.ver`.
#' @noRd
lattice_rings <- function(edges, direction) {
  c(list(edges = as.double(edges)), structure(as.list(direction), names = c("alpha", "beta", "tol.hor", "tol.ver")))
}

#' Variables made ready for transforms, whose rounding errors follow the largest values in them
#' @param columns (double vector or matrix) The variables.
#' @param a,b (integer) The two variables of each term.
#' @return The `columns` at about unit size, the `terms` for the core, and the `units` of each term's sums.
#' @noRd
lattice_terms <- function(columns, terms, a, b) {
  columns <- unname(as.matrix(columns))
  # Differences do not depend on the mean.
  if (all(terms == "squared")) columns <- columns - rep(colMeans(columns), each = nrow(columns))
  sizes <- 2^round(log2(pmax(colMeans(abs(columns)), 1e-300)))
  list(
    columns = columns / rep(sizes, each = nrow(columns)), units = sizes[a] * sizes[b],
    terms = list(is_product = terms == "product", a = as.integer(a - 1), b = as.integer(b - 1)),
    lowest = ifelse(terms == "squared" & a == b, 0, -Inf)
  )
}

#' The core's sums in the units of the variables, with no negative sum of squares
#' @param sums (matrix) A column for each term.
#' @param job (list) From `lattice_terms()`.
#' @noRd
unscaled_sums <- function(sums, job) {
  pmax(sums * rep(job$units, each = nrow(sums)), rep(job$lowest, each = nrow(sums)))
}

#' `sum_rings()` by transforms
#' @noRd
raster_ring_sums <- function(points, edges, direction, columns, terms, a = 1L, b = 1L) {
  check_size(64 * length(edges) * length(terms), "The variograms", "Use fewer variables")
  job <- lattice_terms(columns, terms, a, b)
  rings <- lattice_rings(edges, direction)
  found <- core_run(wrap__sum_raster_rings, core_lattice(points), rings, job$columns, job$terms)
  found <- matrix(found, ncol = 2 + length(terms), byrow = TRUE)
  list(np = found[, 1], dist = found[, 2] / found[, 1], sums = unscaled_sums(found[, -(1:2), drop = FALSE], job))
}

#' The step (`dx`, `dy`), pairs (`np`) and `sums` of each lag of a planar raster, with each pair counted once
#' @param reach (number) The longest step along either axis.
#' @noRd
raster_lag_sums <- function(points, reach, columns, terms, a = 1L, b = 1L) {
  job <- lattice_terms(columns, terms, a, b)
  found <- core_run(wrap__sum_raster_lags, core_lattice(points), reach, job$columns, job$terms)
  found <- matrix(found, ncol = 3 + length(terms), byrow = TRUE)
  list(dx = found[, 1], dy = found[, 2], np = found[, 3], sums = unscaled_sums(found[, -(1:3), drop = FALSE], job))
}

#' `permute_rings()` by transforms: a row for each ring and a column for each draw
#' @param values (double) One variable.
#' @param nsim (count) The draws.
#' @noRd
raster_ring_draws <- function(points, edges, direction, term, values, nsim) {
  check_size(nsim * length(edges), "The simulated values", "Lower `nsim`")
  job <- lattice_terms(values, term, 1L, 1L)
  lattice <- core_lattice(points)
  # The draws of a batch share transforms, so the batches must not depend on the number of workers.
  size <- max(1, min(31, 2^23 %/% (as.double(lattice$columns) * length(lattice$heights))))
  batches <- split_range(nsim, ceiling(nsim / size))
  shared <- list(lattice, lattice_rings(edges, direction), job$columns, term, new_key())
  part_of <- function(range) c(shared, list(batches[range[1] + seq_len(diff(range))]))
  do.call(cbind, on_workers("permute_raster_part", length(batches), part_of)) * job$units
}

#' The draws of one worker
#' @param batches (list) Ranges of draws.
#' @noRd
permute_raster_part <- function(lattice, rings, values, term, key, batches) {
  of_batch <- function(range) {
    variables <- seq_len(diff(range)) - 1L
    terms <- list(is_product = rep(term == "product", diff(range)), a = variables, b = variables)
    draws <- list(key = key, first = range[1], end = range[2])
    found <- core_run(wrap__permute_raster_rings, lattice, rings, values, terms, draws)
    matrix(found, ncol = 2 + diff(range), byrow = TRUE)[, -(1:2), drop = FALSE]
  }
  do.call(cbind, lapply(batches, of_batch))
}
