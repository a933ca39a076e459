test_that("a forked child finishes after the parent has used threads", {
  skip_on_os("windows")
  run <- function() with_threads(2, moran.mc(noise(6400), grid(80), 99)$res)
  wanted <- run()
  expect_identical(parallel::mccollect(parallel::mcparallel(run()), wait = FALSE, timeout = 120)[[1]], wanted)
})

test_that("an interrupt or a time limit ends a call that would run for hours", {
  skip_on_os("windows")
  printed <- in_new_r(quote({
    library(spautocor)
    weights <- compact_weights(grid_weights(500, 500))
    x <- rnorm(250000)
    for (test in c(moran.mc, localmoran_perm)) {
      system(paste("(sleep 1; kill -INT", Sys.getpid(), ")"), wait = FALSE)
      cat(tryCatch(test(x, weights, 1e7), interrupt = function(condition) "interrupted\n"))
    }
    setTimeLimit(elapsed = 0.5, transient = TRUE)
    cat(tryCatch(moran.mc(x, weights, 1e7), error = conditionMessage), "\n")
  }))
  expect_equal(trimws(printed), c("interrupted", "interrupted", "reached elapsed time limit"))
})

test_that("a long call draws a bar only where that is wanted", {
  state <- list2env(list(start = -10))
  expect_silent(withr::with_options(list(spautocor.progress = FALSE), report_progress(state, 0.5)))
  withr::local_options(spautocor.progress = TRUE)
  expect_match(paste(capture.output(invisible(report_progress(state, 0.5)), type = "message"), collapse = ""), "50%")
})

test_that("the main job needs base R alone", {
  printed <- in_new_r(quote({
    library(spautocor)
    nc <- nc_sids()
    test <- moran.mc(nc$sids74 / nc$births74, nb2listw(poly2nb(nc)), 99)
    cat(setdiff(loadedNamespaces(), rownames(installed.packages(priority = "base"))), round(test$statistic, 4))
  }))
  expect_equal(printed, paste("spautocor", round(moran.test(nc$rate, nc_lw)$estimate[[1]], 4)))
})

test_that("a time limit arrives as itself whenever it fires, and leaves the package usable", {
  printed <- in_new_r(quote({
    library(spautocor)
    weights <- compact_weights(grid_weights(100, 100))
    x <- rnorm(10000)
    limited <- function(seconds) {
      setTimeLimit(elapsed = seconds, transient = TRUE)
      on.exit(setTimeLimit())
      moran.mc(x, weights, 1e7)
    }
    ends <- lapply(seq(0.02, 0.16, length.out = 15), function(seconds) tryCatch(limited(seconds), error = identity))
    writeLines(c(unique(vapply(ends, conditionMessage, "")), length(moran.mc(x, weights, 9)$res)))
  }))
  expect_equal(printed, c("reached elapsed time limit", "10"))
})

test_that("the core's errors keep their words", {
  expect_messages(
    card(structure(list(2L, "a"), class = "nb")),
    nb2listw(structure(list(2L, 3L), class = "nb")),
    nb2listw(structure(list(c(2L, 2L), 1L), class = "nb")),
    knearneigh(cbind(c(1, NA, 3), 1:3)),
    knearneigh(cbind(c(1, 500, 3), 1:3), longlat = TRUE),
    withr::with_options(list(spautocor.max_links = 10), dnearneigh(nc_xy, 0, 100)),
    withr::with_options(list(spautocor.threads = 0), moran.test(nc$nonwhite, nc_lw))
  )
})
