test_that("the sums by lag are those of every pair", {
  sites <- raster_sites(masked_grid(7, 9))
  found <- raster_lag_sums(sites$points, 3, sites$x, c("squared", "product"), c(1, 1), c(1, 1))
  step <- function(axis) outer(sites$points$coords[, axis], sites$points$coords[, axis], `-`)
  pairs <- Map(function(dx, dy) step(1) == dx & step(2) == dy, found$dx, found$dy)
  over_pairs <- function(terms) vapply(pairs, function(pair) sum(terms[pair]), 0)
  expect_equal(found$np, vapply(pairs, sum, 0))
  expect_equal(found$sums, cbind(over_pairs(outer(sites$x, sites$x, `-`)^2), over_pairs(outer(sites$x, sites$x))))
  expect_length(found$np, 24)
})

