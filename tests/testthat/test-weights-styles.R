test_that("every style matches spdep, with and without raw weights", {
  needs("spdep")
  inverse <- lapply(nbdists(nc_nb, nc_xy), function(distances) 1 / distances)
  for (style in styles) {
    expect_equal(nb2listw(nc_nb, style = style)$weights, spdep::nb2listw(nc_nb, style = style)$weights)
    ours <- nb2listw(nc_nb, inverse, style)$weights
    theirs <- spdep::nb2listw(nc_nb, inverse, style)$weights
    expect_equal(ours, theirs, ignore_attr = "glist")
  }
})

test_that("rows that share a vector can be changed apart", {
  listw <- grid(4)
  listw$weights[[6]][1] <- 9
  expect_equal(listw$weights[[7]], rep(0.25, 4))
})

test_that("bad neighbours and raw weights are refused by row", {
  expect_refusal(nb2listw(quietly(droplinks(cell2nb(3, 3), 5))), "row 5", "2:2", "zero.policy")
  expect_refusal(nb2listw(cell2nb(1, 3), list(1, c(1, NA), 1)), "Row 2")
  expect_refusal(nb2listw(cell2nb(1, 3), list(1, 1, 1)), "Row 2", "2 neighbours")
  expect_refusal(nb2listw(cell2nb(2, 2), style = "%s%d"), "%s%d")
  expect_warning(nb2listw(cell2nb(1, 3), list(1, c(0, 0), 1)), "row 2", class = "spautocor_warning")
})

test_that("spatialreg takes our weights, by its dense and its sparse method", {
  needs("spdep", "spatialreg")
  inverse <- lapply(nbdists(nc_nb, nc_xy), function(distances) 1 / distances)
  for (fit in list(spatialreg::lagsarlm, spatialreg::errorsarlm)) {
    for (glist in list(NULL, inverse)) {
      wanted <- coef(fit(rate ~ nonwhite, nc, spdep::nb2listw(nc_nb, glist)))
      expect_equal(coef(fit(rate ~ nonwhite, nc, nb2listw(nc_nb, glist))), wanted, tolerance = 1e-5)
      expect_equal(
        coef(quietly(fit(rate ~ nonwhite, nc, nb2listw(nc_nb, glist), method = "Matrix"))),
        wanted,
        tolerance = 1e-4
      )
    }
  }
})
