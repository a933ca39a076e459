cells <- matrix(exp(noise(17 * 12)), 17)
cells[noise(17 * 12, 2) > 0.5] <- NA

test_that("a masked grid gives the tests of its stored links, in every style and in bands", {
  by_row <- c(t(cells))
  for (type in grid_types) {
    for (style in styles) {
      listw <- grid(17, 12, style, type)
      stencil <- grid_weights(cells, type = type, style = style)
      for (test in c(moran.test, geary.test, globalG.test)) {
        run <- function(x, weights) quietly(test(x, weights, zero.policy = TRUE, na.action = na.omit))
        expect_same_test(run(cells, stencil), run(by_row, listw))
      }
      withr::local_options(spautocor.block_cells = 40)
      joins <- function(x, weights) quietly(joincount.multi(x > 1, weights, TRUE, na.action = na.omit))[, 1:3]
      expect_equal(joins(cells, stencil), joins(by_row, listw))
    }
  }
})

test_that("a file is read in blocks, with the same result", {
  needs("terra")
  raster <- terra::writeRaster(terra::rast(cells + 1e6), withr::local_tempfile(fileext = ".tif"), datatype = "FLT8S")
  run <- function(x) moran.test(x, grid_weights(17, 12, "queen", zero.policy = TRUE), na.action = na.omit)
  whole <- run(cells)
  withr::local_options(spautocor.block_cells = 30)
  expect_false(terra::inMemory(raster))
  expect_same_test(run(raster), whole)
  expect_equal(c(attr(run(raster), "na.action")), which(is.na(t(cells))))
})

test_that("a grid's faults are named by cell", {
  plain <- matrix(1:12 + 0, 3)
  expect_refusal(moran.test(replace(plain, 2, NA), grid_weights(plain)), "row 5", "na.action")
  expect_refusal(moran.test(replace(plain, 2, Inf), grid_weights(plain)), "row 5", "infinite")
  expect_refusal(
    moran.test(replace(plain, c(2, 4), NA), grid_weights(plain), na.action = na.omit),
    "row 1",
    "zero.policy"
  )
  expect_refusal(moran.test(t(plain), grid_weights(plain)), "4 rows and 3 columns")
  expect_warning(moran.test(plain * 0, grid_weights(plain)), "constant")
})

test_that("wide, one-way and wrapped windows give the tests of their stored links", {
  withr::local_options(spautocor.block_cells = 40)
  by_row <- c(t(cells))
  cases <- expand.grid(style = styles, wrap = c(FALSE, TRUE), stringsAsFactors = FALSE)
  for (case in seq_len(nrow(cases))) {
    window <- list(lopsided_window, t(lopsided_window), replace(lopsided_window, 8, 2))[[(case + case %/% 7) %% 3 + 1]]
    listw <- window_as_listw(17, 12, window, cases$style[case], cases$wrap[case])
    stencil <- grid_weights(cells, style = cases$style[case], window = window, wrap = cases$wrap[case])
    for (test in c(moran.test, geary.test, globalG.test)) {
      run <- function(x, weights) quietly(test(x, weights, zero.policy = TRUE, na.action = na.omit))
      expect_same_test(run(cells, stencil), run(by_row, listw))
    }
    joins <- function(x, weights) quietly(joincount.multi(x > 1, weights, TRUE, na.action = na.omit))[, 1:3]
    expect_equal(joins(cells, stencil), joins(by_row, listw))
    expect_equal(joins(by_row, stencil), joins(by_row, listw))
  }
  expect_warning(moran.test(volcano, grid_weights(volcano, self = TRUE)), class = "spautocor_warning_self")
})
