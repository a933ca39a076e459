# Variogram maps: the variogram by the step east and north between two points.

most_map_cells <- 1001

#' The variogram maps of all variables
#' @param job (list) From `variogram_job()`.
#' @param cutoff,width (any) The arguments.
#' @noRd
variogram_map <- function(job, cutoff, width) {
  points <- job$points
  if (points$dimension != 2) {
    abort("geometry", "A variogram map needs two coordinates, but there are ", points$dimension, ".")
  }
  grid <- variogram_reach(points, cutoff, width, (most_map_cells - 1) / 2)
  centres <- seq(-grid$cutoff, grid$cutoff, grid$width)
  centres[abs(centres) < 1e-9 * grid$width] <- 0
  grid$side <- length(centres)
  pairs <- job$pairs
  check_size(5 * grid$side^2 * length(pairs$id), "The maps", "Raise `width`")
  of_pair <- function(index) {
    term <- pairs$term[index]
    found <- sum_map_cells(points, grid, job$values, term, pairs$a[index], pairs$b[index])
    gamma <- variogram_estimate(found$sums, found$np, term) / correlogram_scale(job, index)
    list2DF(list(
      dx = rep(centres, grid$side), dy = rep(rev(centres), each = grid$side), np = found$np,
      gamma = replace(gamma, found$np == 0, NA), id = rep(pairs$id[index], grid$side^2)
    ))
  }
  table <- do.call(rbind, lapply(seq_along(pairs$id), of_pair))
  if (all(table$np == 0)) refuse_no_pairs(grid$cutoff, "cutoff")
  describe_variogram(table, job, "semivariogram_map")
}

#' The pairs (`np`) and the `sums` of a term in each cell of a map, row by row from the north
#' @param grid (list) The `cutoff`, the `width` of a cell and the cells along a `side`.
#' @param columns,term,a,b (any) As for `sum_rings()`, with one term.
#' @noRd
sum_map_cells <- function(points, grid, columns, term, a, b) {
  # The transforms give a product of two variables as the mean of both ways round, which a map tells apart.
  if (!can_use_fft(points, term) || points$metric != "planar" || (term == "product" && a != b)) {
    return(core_run(wrap__sum_map_cells, points, grid, columns, term, a, b))
  }
  lags <- raster_lag_sums(points, grid$cutoff + grid$width, columns, term, a, b)
  west <- -grid$cutoff - grid$width / 2
  across <- (c(lags$dx, -lags$dx) - west) / grid$width
  down <- (west + grid$side * grid$width - c(lags$dy, -lags$dy)) / grid$width
  inside <- pmin(across, down) >= 0 & pmax(across, down) <= grid$side
  place <- function(steps) pmin(floor(steps[inside]), grid$side - 1)
  cells <- c(place(down) * grid$side + place(across) + 1, seq_len(grid$side^2))
  sums <- rowsum(rbind(cbind(rep(lags$np, 2), rep(lags$sums, 2))[inside, ], matrix(0, grid$side^2, 2)), cells)
  list(np = unname(sums[, 1]), sums = unname(sums[, 2]))
}
