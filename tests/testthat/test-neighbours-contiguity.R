test_that("contiguity matches spdep on real maps", {
  needs("spdep", "sp")
  for (map in list(nc, read_shapes("columbus"), read_shapes("NY8_utm18"), read_shapes("boston_tracts"))) {
    for (queen in c(TRUE, FALSE)) {
      expect_equal(
        links(poly2nb(map, queen = queen, snap = 1e-8)),
        links(quietly(spdep::poly2nb(map, queen = queen, snap = 1e-8)))
      )
    }
  }
  expect_equal(links(poly2nb(quietly(sf::as_Spatial(sf::st_set_crs(nc, NA))))), links(nc_nb))
})

test_that("edges = TRUE matches st_relate() on bricks and on a real map", {
  needs("sf")
  courses <- lapply(1:8, function(row) withr::with_seed(row, cumsum(sample(3, 9, TRUE))))
  bricks <- do.call(c, Map(function(ends, row) Map(box, ends[-9], row, ends[-1], row + 1), courses, 1:8))
  for (map in list(sf::st_sfc(bricks), sf::st_set_crs(nc, NA))) {
    related <- function(pattern) lapply(sf::st_relate(map, map, pattern = pattern), identity)
    expect_equal(links(poly2nb(map, edges = TRUE)), related("F***T****"))
    expect_equal(links(poly2nb(map, queen = FALSE, edges = TRUE)), related("F***1****"))
  }
})

test_that("one corner is not a rook's edge, wherever a ring starts", {
  needs("sf")
  parts <- sf::st_multipolygon(list(box(5, 5, 6, 6), box(1, 1, 2, 2)))
  areas <- sf::st_sfc(box(0, 0, 1, 1), parts)
  expect_equal(card(poly2nb(areas)), c(1, 1))
  expect_equal(card(quietly(poly2nb(areas, queen = FALSE))), c(0, 0))
})

test_that("snap closes gaps, and its default follows the CRS", {
  needs("sf")
  areas <- sf::st_sfc(box(0, 0, 1, 1), box(1.005, 0, 2, 1))
  snap <- function(crs) attr(quietly(poly2nb(sf::st_set_crs(areas, crs))), "snap")
  expect_equal(c(snap(NA), snap(32119), snap(2264), snap(4326)) / c(2^-26, 0.01, 0.01 * 3937 / 1200, 9e-8), rep(1, 4))
  expect_equal(card(poly2nb(areas, snap = 0.01, queen = FALSE)), c(1, 1))
})

test_that("empty and invalid polygons work, and other shapes are refused", {
  needs("sf")
  bow_tie <- sf::st_polygon(list(cbind(c(1, 2, 2, 1, 1), c(0, 1, 0, 1, 0))))
  warnings <- capture_warnings(nb <- poly2nb(sf::st_sfc(box(0, 0, 1, 1), bow_tie, sf::st_polygon(), crs = 4326)))
  expect_match(warnings[1], "row 3")
  expect_equal(links(nb), list(2, 1, 0))
  expect_refusal(poly2nb(sf::st_sfc(box(0, 0, 1, 1), sf::st_point(1:2))), "Row 2", "POINT")
})

test_that("foundInBox rules pairs out", {
  expect_equal(
    sum(card(quietly(poly2nb(nc, foundInBox = c(list(2:100), rep(list(integer()), 98)))))),
    2 * card(nc_nb)[1]
  )
})

test_that("one far area changes nothing for a dense town", {
  needs("sf")
  town <- voronoi_cells(scatter(2000))
  with_stray <- quietly(poly2nb(c(town, town[1] + 1e9)))
  expect_equal(links(with_stray), c(links(poly2nb(town)), list(0L)))
})
