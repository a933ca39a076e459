test_that("the maps show the classes of hotspot()", {
  withr::local_pdf(NULL)
  result <- localmoran(nc$nonwhite, nc_lw)
  drawn <- local_map(result, nc)
  wanted <- as.character(hotspot(result, cutoff = 0.05))
  expect_equal(as.character(drawn$cluster), replace(wanted, is.na(wanted), "Not significant"))
  expect_equal(drawn$significance == "Not significant", is.na(wanted))
  expect_refusal(local_map(result, scatter(5)), "5 rows", "100")
})

test_that("polygons, points and grids are drawn", {
  heights <- volcano[seq(1, 87, 4), seq(1, 61, 4)]
  heights[1:3, 1:3] <- NA
  on_grid <- localG(heights, grid_weights(heights, type = "queen"), na.action = na.omit)
  expect_picture("polygons", function() local_map(localmoran(nc$nonwhite, nc_lw), nc))
  expect_picture("points", function() local_map(localC_perm(nc$nonwhite, nc_lw, 999, iseed = 1), nc_xy, "cluster"))
  expect_picture("grid", function() local_map(on_grid, grid_weights(heights), "cluster"))
})
