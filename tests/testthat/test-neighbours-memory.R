test_that("every builder raises an error, and R lives on, where the system limits memory", {
  skip_if_not(Sys.info()[["sysname"]] == "Linux" && nzchar(Sys.which("prlimit")), "no way to limit memory")
  printed <- in_new_r(quote({
    library(spautocor)
    options(spautocor.threads = 2)
    many <- matrix(runif(4e6), ncol = 2)
    few <- many[1:12000, ]
    star <- structure(c(list(2:12000), rep(list(1L), 11999)), class = "nb")
    square <- voronoi_cells(cbind(0, 0))
    pile <- structure(rep(unclass(square), 12000), class = class(square))
    used <- as.double(gsub("\\D", "", grep("VmSize", readLines("/proc/self/status"), value = TRUE)))
    system2("prlimit", c("--core=0", sprintf("--as=%.0f", 1024 * used + 8e7), "--pid", Sys.getpid()))
    builders <- alist(
      dnearneigh(few, 0, 0.5), knearneigh(few, 3900), poly2nb(pile), tri2nb(many), voronoi_cells(many),
      gabrielneigh(few * 0), tolerance.nb(few, tolerance = 80), nblag(star, 2), nb2blocknb(NULL, rep(1, 12000)),
      complement.nb(star), cell2nb(4000, 4000, "queen"), compact_weights(many, k = 12)
    )
    # R's own allocations may be the first to fail.
    for (builder in builders) writeLines(tryCatch(class(eval(builder)), error = conditionMessage))
  }))
  expect_length(printed, 12)
  expect_match(printed, "memory|allocate")
})
