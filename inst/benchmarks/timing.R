# The workload and the clock.
suppressMessages(library(spautocor))
options(warn = -1, width = 150)

#' Uniform points with a smooth field plus noise, six nearest neighbours and row-standardised weights
#' @param n (count) The points.
#' @param sym (flag) Whether to make the links two-way.
workload <- function(n, sym = FALSE) {
  set.seed(1)
  xy <- cbind(stats::runif(n), stats::runif(n))
  x <- sin(8 * xy[, 1]) + cos(5 * xy[, 2]) + stats::rnorm(n, sd = 2)
  nb <- knn2nb(knearneigh(xy, 6), sym = sym)
  # A copy shares no rows, like weights read from a file.
  list(xy = xy, x = x, classes = cut(x, 3), nb = nb, listw = unserialize(serialize(nb2listw(nb), NULL)))
}

#' The median elapsed time of some code
#' @param code (language) Quoted code.
#' @param data (list or environment) Its variables.
#' @param times (count) The runs.
#' @param package (string) Whose functions it should find first.
seconds <- function(code, data, times = 5, package = "spautocor") {
  space <- suppressMessages(asNamespace(package))
  functions <- mget(intersect(all.names(code), getNamespaceExports(space)), space, inherits = TRUE)
  scope <- list2env(as.list(data), parent = list2env(functions, parent = globalenv()))
  stats::median(replicate(times, {
    gc()
    start <- Sys.time()
    suppressMessages(eval(code, scope))
    as.numeric(Sys.time() - start, units = "secs")
  }))
}

#' Run code with permutations by rotation
#' @param code (any) The code.
by_ring <- function(code) {
  old <- options(spautocor.rng = "ring")
  on.exit(options(old))
  code
}

#' One row of the results
#' @param task,against,note (string) What was timed, what it is compared with, and how.
#' @param sites,seconds,other,megabytes (number) The size, our time, the other time, and the peak memory.
result <- function(task, sites, seconds, against = "", other = NA, note = "", megabytes = NA) {
  data.frame(task, sites, seconds = signif(seconds, 3), against, other = signif(other, 3), megabytes, note)
}

#' The peak resident memory of this process
peak_megabytes <- function() {
  if (!file.exists("/proc/self/status")) return(NA)
  round(as.numeric(gsub("\\D", "", grep("^VmHWM", readLines("/proc/self/status"), value = TRUE))) / 1024)
}

#' The value of some code in a new R, so that its peak memory is its own
#' @param code (language) Quoted code.
#' @param folder (string) The folder of these scripts.
run_alone <- function(code, folder) {
  files <- tempfile(fileext = c(".R", ".rds"))
  script <- bquote({
    source(.(file.path(folder, "timing.R")))
    saveRDS(.(code), .(files[2]))
  })
  writeLines(deparse(script), files[1])
  stopifnot(system2(file.path(R.home("bin"), "Rscript"), files[1]) == 0)
  readRDS(files[2])
}
