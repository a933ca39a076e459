spoilers <- list(
  NULL,
  NA,
  NaN,
  Inf,
  -1,
  0,
  2.5,
  1e18,
  .Machine$integer.max,
  "",
  "%s%n",
  NA_character_,
  TRUE,
  c(1, 2),
  numeric(),
  list(),
  list(1, "a"),
  matrix(0, 0, 2),
  matrix("a", 20, 2),
  data.frame(),
  factor(c("a", NA)),
  1i,
  as.raw(1),
  sum,
  y ~ x,
  emptyenv(),
  rep(NA_real_, 20),
  rep(1, 20),
  array(1, c(2, 2, 2))
)

restore_settings <- function(before) {
  for (setting in union(names(before), ls(settings))) assign(setting, before[[setting]], settings)
}

# What is wrong with a call's outcome, or NULL if it returns or raises one of our errors.
fault_of <- function(name, arguments) {
  before <- as.list(settings)
  on.exit(restore_settings(before))
  outcome <- tryCatch(capture.output(quietly(invisible(do.call(name, arguments, quote = TRUE)))), error = identity)
  if (
    inherits(outcome, "error") &&
      (!inherits(outcome, "spautocor_error") || inherits(outcome, "spautocor_error_internal"))
  ) {
    conditionMessage(outcome)
  }
}

test_that("every exported function returns or raises a spautocor_error, whatever it is given", {
  withr::local_seed(as.integer(Sys.getenv("SPAUTOCOR_TEST_SEED", 1)))
  withr::local_pdf(NULL)
  withr::local_dir(withr::local_tempdir())
  before <- as.list(settings)
  withr::defer(restore_settings(before))
  # The setters pass their values on to spdep, so these must be called too.
  withr::defer(lapply(list(set.ZeroPolicyOption, set.spChkOption, set.VerboseOption), do.call, list(FALSE)))
  calls <- valid_calls()
  expect_setequal(names(calls), getNamespaceExports("spautocor"))
  calls <- calls[grepl(Sys.getenv("SPAUTOCOR_TEST_FUNCTIONS"), names(calls))]
  faults <- character()
  for (name in names(calls)) {
    method <- get0(paste0(name, ".default")) %||% get(name)
    if (name == "hotspot") method <- hotspot.localmoran
    formals <- setdiff(names(formals(method)), "...")
    valid <- setNames(calls[[name]], formals[seq_along(calls[[name]])])
    try_valid <- function() capture.output(quietly(do.call(name, valid, quote = TRUE)))
    expect_no_error(tryCatch(try_valid(), spautocor_error_package = identity))
    for (argument in formals) {
      spoiled <- c(spoilers, damaged_copies(valid[[argument]]))
      trials <- c(
        list(valid[names(valid) != argument]),
        lapply(spoiled, function(value) replace(valid, argument, list(value)))
      )
      found <- lapply(trials, fault_of, name = name)
      faults <- c(faults, sprintf("%s(%s #%d): %s", name, argument, which(lengths(found) > 0) - 1, unlist(found)))
    }
  }
  expect(length(faults) == 0, paste(faults, collapse = "\n"))
})

test_that("errors carry a subclass and the user's call", {
  error <- tryCatch(moran.test(1:3, nc_lw), error = identity)
  expect_s3_class(error, c("spautocor_error_length", "spautocor_error", "error", "condition"), exact = TRUE)
  expect_equal(conditionCall(error), quote(moran.test()))
})

test_that("a number counts as a flag, and zero cores as one", {
  expect_equal(moran.test(nc$nonwhite, nc_lw, 0)$p.value, moran.test(nc$nonwhite, nc_lw, FALSE)$p.value)
  withr::defer(set.coresOption(NULL))
  set.coresOption(0L)
  expect_equal(withr::with_options(list(spautocor.threads = NULL), thread_count()), 1)
})

test_that("the messages about arguments keep their words", {
  x <- nc$nonwhite
  expect_messages(
    moran.test(x, nc_lw, 999),
    moran.test(x, nc_lw, "yes"),
    moran.test(x, nc_lw, alternative = "more"),
    moran.mc(x, nc_lw),
    moran.mc(x, nc_lw, 2.5),
    moran.test(x, nc_nb),
    moran.test(nc$name, nc_lw),
    moran.test(x[-1], nc_lw),
    moran.test(cbind(x, x), nc_lw),
    moran.test(replace(x, 7, NA), nc_lw),
    moran.test(replace(x, 7, Inf), nc_lw),
    moran.test(0 * x, nc_lw),
    moran.test(stats::setNames(x, 100:1), nc_lw),
    poly2nb(nc, row.names = rep("a", 100)),
    need_package("not.a.package", "for this")
  )
})
