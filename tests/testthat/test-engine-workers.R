everything <- function() {
  values <- matrix(noise(100 * 21), 100)
  with_threads(2, list(
    autocor_screen(values, nc_lw, nsim = 49, covariates = nc_xy), moran.mc(nc$rate, nc_lw, 101)$res,
    joincount.mc(nc$rate > 2, nc_lw, 33)[[2]]$res, c(localmoran_perm(nc$rate, nc_lw, 49)),
    c(localC_perm(values[, 1:2], nc_lw, 49, shared_draws = TRUE)), distance_correlogram(nc$rate, nc_xy, nsim = 19),
    csr_test(scatter(100), nsim = 9)$res, runif(1)
  ))
}

under <- function(plan, code) {
  old <- future::plan(plan)
  on.exit(future::plan(old))
  code
}

test_that("results are the same to the bit under every plan", {
  needs("future")
  alone <- everything()
  expect_identical(under(future::tweak(future::multisession, workers = 2), everything()), alone)
  expect_identical(under(future::tweak(future::cluster, workers = "localhost"), everything()), alone)
  needs("future.batchtools")
  withr::local_envvar(R_FUTURE_CACHE_PATH = withr::local_tempdir())
  withr::local_dir(withr::local_tempdir())
  run <- function() with_threads(1, moran.mc(nc$rate, nc_lw, 101)$res)
  expect_identical(under(future.batchtools::batchtools_local, run()), run())
})

test_that("each worker gets its own part and its share of the cores", {
  needs("future")
  under(future::tweak(future::multisession, workers = 2), {
    expect_equal(on_workers("identity", 5, list), list(c(0, 2), c(2, 5)))
    expect_length(setdiff(unlist(on_workers("Sys.getpid", 2, function(range) list())), Sys.getpid()), 2)
    expect_equal(with_threads(6, on_workers("thread_count", 2, function(range) list())), list(3, 3))
    expect_refusal(on_workers("check_count", 2, function(range) list(-1, name = "k")), "`k`")
  })
})

test_that("a worker that dies gives an error, never a part of the result", {
  needs("future")
  skip_on_os("windows")
  under(future::tweak(future::multisession, workers = 2), {
    workers <- unlist(on_workers("Sys.getpid", 2, function(range) list()))
    withr::defer(tools::pskill(workers, tools::SIGKILL))
    system(paste("(sleep 2; kill -9", workers[1], ")"), wait = FALSE)
    expect_error(moran.mc(noise(250000), grid_weights(500, 500), 1e7), "worker", class = "spautocor_error_worker")
    tools::pskill(workers, tools::SIGKILL)
  })
})

test_that("Ctrl-C and a time limit arrive as themselves under a plan, and free the workers", {
  needs("future")
  skip_on_os("windows")
  printed <- in_new_r(quote({
    library(spautocor)
    future::plan(future::multisession, workers = 2)
    weights <- compact_weights(grid_weights(300, 300))
    x <- rnorm(90000)
    # With a worker still busy, this would wait for hours.
    draws <- function() format(length(moran.mc(x, weights, 9)$res))
    writeLines(draws())
    system(paste("(sleep 1; kill -INT", Sys.getpid(), ")"), wait = FALSE)
    writeLines(c(tryCatch(moran.mc(x, weights, 1e7), interrupt = function(condition) "interrupted"), draws()))
    limited <- function() {
      setTimeLimit(elapsed = 1, transient = TRUE)
      moran.mc(x, weights, 1e7)
    }
    writeLines(c(tryCatch(limited(), error = conditionMessage), draws()))
  }))
  expect_equal(printed, c("10", "interrupted", "10", "reached elapsed time limit", "10"))
})
