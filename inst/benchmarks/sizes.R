# How our own times compare, and how time and memory grow.

time_engines <- function() {
  data <- workload(1e5)
  time <- function(code) seconds(code, data, 9)
  shuffles <- time(quote(spautocor:::core_run(spautocor:::wrap__only_shuffle, x, spautocor:::new_key(), 999)))
  moran <- time(quote(localmoran_perm(x, listw, 999)))
  data$graph <- spautocor:::as_graph(data$nb)
  data$lengths <- unlist(nbdists(data$nb, data$xy))
  rows <- time(quote(spautocor:::core(spautocor:::wrap__value_rows, graph, lengths)))
  local <- function(task, code) result(task, 1e5, time(code), "our localmoran_perm", moran)
  list(
    result("moran.mc", 1e5, time(quote(moran.mc(x, listw, 999))), "its shuffles alone", shuffles),
    result("nbdists", 1e5, time(quote(nbdists(nb, xy))), "making its list alone", rows),
    local("localmoran_perm(shared_draws = TRUE)", quote(localmoran_perm(x, listw, 999, shared_draws = TRUE))),
    local("local_clusters", quote(local_clusters(x, listw))),
    local("localG_perm", quote(localG_perm(x, listw, 999))),
    local("localC_perm", quote(localC_perm(x, listw, 999)))
  )
}

#' From a thousand to a million points, in one process
#' @param folder (string) The folder of these scripts.
time_growth <- function(folder) {
  run_alone(folder = folder, quote({
    calls <- expression(
      compact_weights(xy, k = 6), moran.test(x, weights), moran.mc(x, weights, 999), localmoran_perm(x, weights, 999)
    )
    unlist(recursive = FALSE, lapply(10^(3:6), function(n) {
      set.seed(1)
      xy <- cbind(runif(n), runif(n))
      data <- list(xy = xy, x = xy[, 1] + rnorm(n), weights = compact_weights(xy, k = 6))
      lapply(calls, function(call) result(deparse(call[[1]]), n, seconds(call, data, 3), megabytes = peak_megabytes()))
    }))
  }))
}

#' Rasters, a large regression and a large variogram, each in a process of its own
#' @param folder (string) The folder of these scripts.
time_large <- function(folder) {
  jobs <- expression(
    {
      data <- list(raster = terra::rast(matrix(rnorm(4e6), 2000)))
      ours <- seconds(quote(moran.test(raster, grid_weights(raster, type = "queen"))), data)
      result("moran.test, raster", 4e6, ours, "terra::autocor", seconds(quote(terra::autocor(raster)), data, 1))
    },
    {
      raster <- terra::rast(nrows = 1e4, ncols = 1e4)
      terra::writeStart(raster, path <- tempfile(fileext = ".tif"), datatype = "FLT4S", gdal = "COMPRESS=NONE")
      for (row in seq(1, 1e4, 100)) terra::writeValues(raster, runif(1e6), row, 100)
      data <- list(raster = terra::writeStop(raster))
      time <- seconds(quote(moran.test(raster, grid_weights(raster, type = "queen"))), data, 1)
      result("moran.test, raster in a file", 1e8, time, megabytes = peak_megabytes())
    },
    {
      cells <- runif(1e8)
      dim(cells) <- c(1e4, 1e4)
      time <- seconds(quote(moran.test(cells, grid_weights(cells, type = "queen"))), list(cells = cells), 1)
      result("moran.test, matrix in memory", 1e8, time, megabytes = peak_megabytes())
    },
    {
      data <- list(listw = nb2listw(cell2nb(500, 500, "queen")), x = rnorm(250000))
      data$y <- data$x + simulate_sar(data$listw, 0.6)[, 1]
      time <- seconds(quote(spatial_lm(y ~ x, NULL, listw)), data, 1)
      result("spatial_lm, queen grid", 250000, time, megabytes = peak_megabytes())
    },
    {
      time <- seconds(quote(spatial_lm(x ~ xy, NULL, listw)), workload(250000), 1)
      result("spatial_lm, one-way links", 250000, time, megabytes = peak_megabytes())
    },
    {
      data <- list(soil = data.frame(u = runif(2e5), v = runif(2e5), z = rnorm(2e5)))
      time <- seconds(quote(semivariogram(z ~ 1, soil, ~ u + v)), data, 1)
      result("semivariogram", 2e5, time, megabytes = peak_megabytes())
    }
  )
  lapply(jobs, run_alone, folder)
}
