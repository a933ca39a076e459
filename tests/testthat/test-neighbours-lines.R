named_nb <- quietly(dnearneigh(scatter(12), 0, 0.3, row.names = letters[1:12]))
named_lw <- nb2listw(named_nb, zero.policy = TRUE)

test_that("lines are spdep's, as sf and as sp", {
  needs("spdep", "sf", "sp")
  xy <- scatter(12)
  expect_equal(nb2lines(named_nb, coords = xy, as_sf = TRUE), spdep::nb2lines(named_nb, coords = xy, as_sf = TRUE))
  cells <- sf::st_set_crs(voronoi_cells(xy), 32631)
  expect_equal(listw2lines(named_lw, cells), spdep::listw2lines(named_lw, cells), ignore_attr = "dimnames")
  points <- sp::SpatialPoints(xy)
  expect_equal(listw2lines(named_lw, points), spdep::listw2lines(named_lw, points))
  expect_equal(sf::st_crs(nb2lines(named_nb, coords = xy, proj4string = 4326, as_sf = TRUE))$epsg, 4326)
})

test_that("lines give their weights back, in any order and with islands", {
  needs("spdep", "sf")
  lines <- listw2lines(nc_lw, nc_xy, as_sf = TRUE)
  expect_equal(df2sn(lines), spdep::df2sn(as.data.frame(lines)))
  cut_off <- nb2listw(quietly(droplinks(tri2nb(scatter(12), letters[1:12]), "c")), zero.policy = TRUE)
  lines <- listw2lines(cut_off, scatter(12), as_sf = TRUE)
  back <- quietly(sn2listw(df2sn(lines[rev(seq_len(nrow(lines))), ]), "B", zero.policy = TRUE))
  expect_equal(listw2mat(back), listw2mat(cut_off), ignore_attr = TRUE)
  expect_equal(attr(back, "region.id"), replace(letters[1:12], 3, "3"))
})
