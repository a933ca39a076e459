test_that("subsets match spdep", {
  needs("spdep")
  keep <- nc$east < 300
  expect_equal(links(subset.nb(nc_nb, keep)), links(spdep:::subset.nb(nc_nb, keep)))
  expect_equal(subset.listw(nc_lw, keep)$weights, spdep:::subset.listw(nc_lw, keep)$weights)
})

test_that("general weights are subset raw and standardised again, in every style", {
  keep <- seq_len(100) %% 9 != 0
  inverse <- function(nb, xy) lapply(nbdists(nb, xy), function(distances) 1 / distances)
  part <- subset.nb(nc_nb, keep)
  for (style in styles) {
    whole <- nb2listw(nc_nb, inverse(nc_nb, nc_xy), style)
    wanted <- nb2listw(part, inverse(part, nc_xy[keep, ]), style)
    expect_equal(listw2mat(subset.listw(whole, keep)), listw2mat(wanted))
    expect_same_test(
      moran.test(replace(nc$rate, !keep, NA), whole, na.action = na.omit),
      moran.test(nc$rate[keep], wanted)
    )
  }
})

test_that("weights changed by hand survive, and new islands draw a warning", {
  edited <- grid(1, 4, "B")
  edited$weights[[2]] <- c(5, 7)
  expect_equal(subset.listw(edited, 1:4 < 4)$weights[[2]], c(5, 7))
  expect_match(capture_warnings(subset.listw(edited, 1:4 != 2)), "zero.policy", all = FALSE)
})
