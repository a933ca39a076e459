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

test_that("neighbouring cells share their corners exactly, in any unit", {
  rooks <- function(xy, ...) links(poly2nb(voronoi_cells(xy, ...), snap = 0, queen = FALSE))
  # In a wide enough window, cells touch where the triangulation has an edge.
  wanted <- links(tri2nb(scatter(300)))
  for (unit in c(1e-200, 1, 4e7, 1e200)) {
    expect_equal(rooks(scatter(300) * unit, c(-1e6, -1e6, 1e6, 1e6) * unit), wanted)
  }
  expect_equal(rooks(cbind(1:40, 0.3 * 1:40) * pi * 1e7), links(cell2nb(1, 40)))
})
