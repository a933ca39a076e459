# Transforming coordinates must never fetch a grid.
Sys.setenv(PROJ_NETWORK = "OFF")

quietly <- function(code) suppressMessages(suppressWarnings(code))
links <- function(nb) lapply(nb, as.integer)
grid <- function(rows, columns = rows, style = "W", type = "rook") nb2listw(cell2nb(rows, columns, type), style = style)
with_threads <- function(threads, code) {
  withr::with_options(list(spautocor.threads = threads), withr::with_seed(5, code))
}
replay <- function(code) withr::with_options(list(spautocor.rng = "R"), withr::with_seed(20, code))
box <- function(x0, y0, x1, y1) sf::st_polygon(list(cbind(c(x0, x1, x1, x0, x0), c(y0, y0, y1, y1, y0))))
scatter <- function(n, seed = 1, dimension = 2) withr::with_seed(seed, matrix(runif(n * dimension), n))
noise <- function(n, seed = 1) withr::with_seed(seed, rnorm(n))

needs <- function(...) {
  for (package in c(...)) if (!quietly(requireNamespace(package, quietly = TRUE))) testthat::skip(paste("no", package))
}

# A peer's S3 methods replace ours when it loads, so tests of ours call them by name.
nc <- nc_sids()
nc$rate <- 1000 * nc$sids74 / nc$births74
nc$nonwhite <- nc$nonwhite74 / nc$births74
nc_nb <- poly2nb(nc)
nc_lw <- nb2listw(nc_nb)
nc_xy <- cbind(nc$east, nc$north)

read_shapes <- function(name) {
  needs("sf", "spData")
  found <- Sys.glob(file.path(system.file("shapes", package = "spData"), paste0(name, c(".gpkg", ".shp"))))
  sf::st_read(found[1], quiet = TRUE)
}

meuse_points <- function() {
  needs("sf", "sp")
  sf::st_as_sf(get(utils::data("meuse", package = "sp", envir = environment())), coords = c("x", "y"), remove = FALSE)
}

# Real maps and seeded random ones, with one-way links, general weights and islands among them.
test_maps <- function() {
  columbus <- read_shapes("columbus")
  new_york <- read_shapes("NY8_utm18")
  xy <- scatter(120)
  near <- quietly(knn2nb(knearneigh(xy, 5)))
  inverse <- lapply(nbdists(near, xy), function(distances) 1 / distances)
  list(
    list(x = nc$rate, listw = nc_lw),
    list(x = columbus$CRIME, listw = nb2listw(poly2nb(columbus, queen = FALSE), style = "B")),
    list(x = new_york$Z - min(new_york$Z), listw = nb2listw(poly2nb(new_york), style = "S")),
    list(x = exp(noise(120)), listw = nb2listw(near, inverse, "C")),
    list(x = exp(noise(120, 2)), listw = nb2listw(quietly(dnearneigh(xy, 0, 0.12)), zero.policy = TRUE))
  )
}

# A Gaussian field with an exponential covariance.
simulated_field <- function(n, range, nugget, seed) {
  field <- as.data.frame(scatter(n, seed))
  names(field) <- c("x", "y")
  field$z <- drop(noise(n, seed + 1000) %*% chol(exp(-as.matrix(dist(field)) / range) + diag(nugget, n)))
  field
}

as_file <- function(text, prefix = raw()) {
  path <- tempfile()
  writeBin(c(prefix, if (is.raw(text)) text else charToRaw(text)), path)
  path
}

expect_refusal <- function(code, ...) {
  error <- testthat::expect_error(code, class = "spautocor_error")
  for (word in c(...)) testthat::expect_match(conditionMessage(error), word, fixed = TRUE)
}

expect_same_test <- function(ours, theirs, fields = c("statistic", "p.value", "estimate")) {
  testthat::expect_equal(unclass(ours)[fields], unclass(theirs)[fields], tolerance = 1e-9)
}

expect_picture <- function(title, figure) {
  needs("vdiffr")
  vdiffr::expect_doppelganger(title, figure)
}

# Runs code in a new R, with the library that holds the package under test.
in_new_r <- function(code) {
  script <- tempfile(fileext = ".R")
  writeLines(c(sprintf(".libPaths(%s)", deparse1(.libPaths())), deparse(code)), script)
  # The compiler swallows any error, a time limit too, that comes while it works.
  withr::local_envvar(R_TESTS = "", R_ENABLE_JIT = "0")
  rscript <- file.path(R.home("bin"), "Rscript")
  system2(rscript, c("--vanilla", shQuote(script)), stdout = TRUE, stderr = FALSE, timeout = 600)
}

# Keeps the class and the words of the conditions that each piece of code raises, in a snapshot.
expect_messages <- function(...) {
  scope <- parent.frame()
  said <- lapply(as.list(substitute(list(...)))[-1], function(code) {
    lines <- paste(">", deparse1(code))
    note <- function(said) lines <<- c(lines, paste0(class(said)[1], ": ", trimws(conditionMessage(said))))
    tryCatch(
      quietly(withCallingHandlers(eval(code, scope), spautocor_warning = note, spautocor_message = note)),
      error = note
    )
    gsub(normalizePath(tempdir(), "/"), "<folder>", gsub("file[0-9a-f]{6,}", "<file>", lines), fixed = TRUE)
  })
  testthat::expect_true(all(lengths(said) > 1), label = "A condition from every piece of code")
  testthat::expect_snapshot_output(writeLines(unlist(said)))
}

in_units <- function(x, unit) {
  needs("units")
  units::set_units(x, unit, mode = "standard")
}
