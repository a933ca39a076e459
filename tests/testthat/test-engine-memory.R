test_that("a failed allocation in R is a classed error that leaks nothing", {
  skip_if_not(file.exists("/proc/self/status"), "no /proc")
  printed <- in_new_r(quote({
    library(spautocor)
    resident <- function() as.double(gsub("\\D", "", grep("VmRSS", readLines("/proc/self/status"), value = TRUE)))
    xy <- matrix(runif(10000), ncol = 2)
    invisible(mem.maxVSize(90))
    sizes <- replicate(4, {
      writeLines(tryCatch(class(dnearneigh(xy, 0, 2)), error = function(error) class(error)[1]))
      gc()
      resident()
    })
    # The links take 100 MB each time.
    cat(sizes[4] - sizes[2] < 100 * 1024, card(cell2nb(2, 2)), "\n")
  }))
  expect_equal(trimws(printed), c(rep("spautocor_error_limit", 4), "TRUE 2 2 2 2"))
})

test_that("under a cap on memory, every large job ends in a result or an error, never in an abort", {
  skip_if_not(file.exists("/proc/self/status") && nzchar(Sys.which("prlimit")), "no prlimit")
  printed <- in_new_r(quote({
    library(spautocor)
    options(spautocor.threads = 2, warn = -1)
    xy <- matrix(runif(6e5), ncol = 2)
    x <- xy[, 1]
    weights <- compact_weights(xy, k = 12)
    jobs <- alist(
      dnearneigh(xy[1:14000, ], 0, 2), knearneigh(xy, 200), tri2nb(xy), moran.test(x, weights),
      moran.mc(x, weights, 9), localmoran_perm(x, weights, 9), spatial_lm(x ~ 1, NULL, weights)
    )
    invisible(gc())
    used <- 1024 * as.double(gsub("\\D", "", grep("VmSize", readLines("/proc/self/status"), value = TRUE)))
    for (room in c(30e6, 100e6)) {
      system(sprintf("prlimit --core=0 --as=%.0f: --pid %d", used + room, Sys.getpid()))
      for (job in jobs) tryCatch(eval(job), spautocor_error_internal = print, error = identity)
    }
    cat("survived\n")
  }))
  expect_equal(printed, "survived")
})
