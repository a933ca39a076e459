test_that("our methods and settings hold, whether spdep loads before or after", {
  needs("spdep")
  report <- quote({
    shared <- getNamespaceInfo("spdep", "S3methods")
    owner <- function(generic, class) environmentName(environment(getS3method(generic, class)))
    ours <- paste(shared[, 1], shared[, 2], sep = ".") %in% ls(asNamespace("spautocor")) &
      shared[, 1] %in% c("print", "summary", "plot", "subset", "as.data.frame")
    cat(sum(ours) > 10, unique(mapply(owner, shared[ours, 1], shared[ours, 2])), "")
    cat(spautocor::get.ZeroPolicyOption(), spdep::get.ZeroPolicyOption(), "\n")
  })
  before <- in_new_r(bquote({
    invisible(spdep::set.ZeroPolicyOption(TRUE))
    writeLines(capture.output(library(spautocor), type = "message"))
    .(report)
  }))
  after <- in_new_r(bquote({
    spautocor::set.ZeroPolicyOption(TRUE)
    invisible(loadNamespace("spdep"))
    .(report)
  }))
  expect_equal(trimws(before), "TRUE spautocor TRUE TRUE")
  expect_equal(trimws(after), "TRUE spautocor TRUE TRUE")
})
