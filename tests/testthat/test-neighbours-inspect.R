test_that("counts, symmetry, parts and distances match spdep", {
  needs("spdep")
  for (nb in list(nc_nb, quietly(knn2nb(knearneigh(nc_xy, 2))), quietly(dnearneigh(nc_xy, 0, 22)))) {
    expect_equal(card(nb), spdep::card(nb))
    expect_equal(is.symmetric.nb(nb, force = TRUE), spdep::is.symmetric.nb(nb, force = TRUE))
    expect_equal(n.comp.nb(nb), spdep::n.comp.nb(nb))
    lonlat <- cbind(nc$lon, nc$lat)
    expect_equal(nbdists(nb, lonlat, TRUE), spdep::nbdists(nb, lonlat, TRUE), ignore_attr = "call")
  }
})

test_that("planar distances are those of dist() to the bit", {
  xy <- scatter(100)
  expect_identical(nbdists(nc_nb, xy)[[40]], unname(as.matrix(dist(xy))[40, nc_nb[[40]]]))
  expect_output(is.symmetric.nb(structure(list(2L, 0L), class = "nb"), verbose = TRUE), "1 and 2")
})
