test_that("cells match those of GEOS, in the order of the points", {
  needs("sf")
  xy <- scatter(60)
  theirs <- sf::st_intersection(
    sf::st_collection_extract(sf::st_sfc(sf::st_voronoi(sf::st_multipoint(xy)))),
    box(0, 0, 1, 1)
  )
  theirs <- theirs[unlist(sf::st_intersects(sf::st_as_sf(as.data.frame(xy), coords = 1:2), theirs))]
  expect_equal(sf::st_area(voronoi_cells(xy, c(0, 0, 1, 1))), sf::st_area(theirs))
  triangle <- voronoi_cells(xy, cbind(c(0, 1, 0), c(0, 0, 1)))
  expect_equal(c(length(triangle), sum(sf::st_area(triangle))), c(60, 0.5))
})

test_that("the cells of a far-off grid touch as rooks do", {
  cells <- voronoi_cells(as.matrix(expand.grid(1:5, 1:4)) / 10 + 4e6)
  expect_equal(links(poly2nb(cells, queen = FALSE)), links(cell2nb(4, 5)))
  expect_refusal(voronoi_cells(scatter(5), c(1, 0, 0, 1)), "window")
})
