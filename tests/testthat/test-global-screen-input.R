ids <- paste0("r", 1:100)
named_lw <- nb2listw(structure(nc_nb, region.id = ids))
table <- data.frame(rate = nc$rate, size = nc$births74, row.names = ids)

test_that("rows in another order than the weights are pointed out, in every kind of table", {
  needs("Matrix", "sf")
  as_sf <- function(table) sf::st_set_geometry(table, sf::st_sfc(rep(list(sf::st_point(0:1)), 100)))
  as_sparse <- function(table) Matrix::Matrix(as.matrix(table), sparse = TRUE)
  as_column <- function(table) structure(table$rate, names = rownames(table))
  with_id <- function(table) data.frame(id = rownames(table), table, row.names = NULL)
  screen <- function(x, ...) suppressMessages(autocor_screen(x, named_lw, ..., tail = "skewed"))
  for (form in c(identity, as.matrix, as_sf, as_sparse, as_column, with_id)) {
    expect_silent(screen(form(table)))
    expect_warning(screen(form(table[100:1, ])), class = "spautocor_warning_order")
  }
  for (form in c(identity, as.matrix, as_sf, as_column)) {
    expect_silent(screen(nc$nonwhite, covariates = form(table)))
    expect_warning(screen(nc$nonwhite, covariates = form(table[100:1, ])), "covariates")
  }
  sorted <- data.frame(rate = nc$rate)[order(nc$rate), , drop = FALSE]
  expect_warning(autocor_screen(sorted, compact_weights(nc_xy, k = 4)), class = "spautocor_warning_order")
})

test_that("integer64 columns and covariates are numbers", {
  needs("bit64")
  whole <- data.frame(change = nc$births79 - nc$births74, gappy = replace(nc$sids74, 3, NA))
  long <- data.frame(lapply(whole, bit64::as.integer64))
  as_matrix <- structure(c(long$change, long$gappy), dim = c(100L, 2L), dimnames = list(NULL, names(long)))
  screen <- function(x, ...) autocor_screen(x, nc_lw, ..., tail = "skewed")
  for (form in list(long, as_matrix)) {
    expect_equal(screen(form), screen(whole))
    expect_equal(screen(nc$rate, covariates = form), screen(nc$rate, covariates = whole))
  }
  expect_equal(screen(nc$rate, covariates = long$change), screen(nc$rate, covariates = whole$change))
})
