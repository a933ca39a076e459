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

expect_spdep_neighbours <- function(map, label) {
  ours <- quietly(poly2nb(map))
  # Before 1.3-6, spdep's snap did not follow the CRS. Its search for candidates fails on invalid lon/lat polygons.
  snap <- if (utils::packageVersion("spdep") < "1.3.6") attr(ours, "snap")
  everyone <- if (isTRUE(sf::st_is_longlat(map)) && !all(sf::st_is_valid(map))) {
    lapply(seq_len(nrow(map) - 1), function(row) (row + 1):nrow(map))
  }
  for (queen in c(TRUE, FALSE)) {
    arguments <- Filter(Negate(is.null), list(map, snap = snap, queen = queen, foundInBox = everyone))
    theirs <- quietly(do.call(spdep::poly2nb, arguments))
    expect_equal(links(quietly(poly2nb(map, queen = queen))), links(theirs), label = label)
  }
}

test_that("every polygon layer of spData and sf, read from its file, has spdep's neighbours", {
  needs("spdep", "spData", "sf")
  folders <- vapply(c("spData", "sf"), function(package) system.file(package = package), "")
  files <- list.files(folders, "[.](gpkg|shp|geojson|gml|sqlite)$", recursive = TRUE, full.names = TRUE)
  compared <- character()
  for (file in files) {
    layers <- quietly(sf::st_layers(file))
    for (layer in layers$name[!grepl("Point|Line", vapply(layers$geomtype, toString, ""))]) {
      map <- quietly(sf::st_read(file, layer, quiet = TRUE))
      if (!inherits(map, "sf") || nrow(map) < 2 || !all(sf::st_is(map, c("POLYGON", "MULTIPOLYGON")))) next
      expect_spdep_neighbours(map, paste(basename(file), layer))
      compared <- c(compared, tools::file_path_sans_ext(basename(file)))
    }
  }
  expect_true(all(c("columbus", "world", "NY8_utm18", "boston_tracts", "nc", "olinda1") %in% compared))
})

test_that("contiguity does not depend on where 180 degrees falls", {
  needs("sf")
  courses <- lapply(1:4, function(row) withr::with_seed(row, cumsum(sample(3, 9, TRUE))))
  bricks <- do.call(c, Map(function(ends, row) Map(box, ends[-9], row, ends[-1], row + 1), courses, 1:4))
  moved <- function(east, wrap) {
    shift <- function(brick) sf::st_polygon(list(cbind(wrap(brick[[1]][, 1] + east, brick), brick[[1]][, 2])))
    sf::st_sfc(lapply(bricks, shift), crs = 4326)
  }
  signed <- function(x, brick) (x + 180) %% 360 - 180
  whole_bricks <- function(x, brick) x - 360 * (min(x) >= 180)
  maps <- list(
    moved(172, signed), moved(171.3, signed), moved(172, whole_bricks), moved(170.1, whole_bricks),
    moved(172, function(x, brick) x), moved(352, function(x, brick) x %% 360)
  )
  for (rule in list(c(TRUE, TRUE), c(TRUE, FALSE), c(FALSE, TRUE), c(FALSE, FALSE))) {
    find <- function(map) links(quietly(poly2nb(map, queen = rule[1], edges = rule[2])))
    for (map in maps) expect_equal(find(map), find(sf::st_sfc(bricks)))
  }
  expect_equal(compact_weights(maps[[3]], edges = TRUE)$targets, unlist(poly2nb(sf::st_sfc(bricks), edges = TRUE)) - 1)
})

test_that("bands round the globe, corners on the date line and planar maps keep their meaning", {
  needs("sf")
  globe <- function(...) sf::st_sfc(..., crs = 4326)
  find <- function(map, ...) links(quietly(poly2nb(map, ...)))
  expect_equal(find(globe(box(-180, 0, 180, 10), box(20, 10, 30, 20)), edges = TRUE, queen = FALSE), list(2, 1))
  jump <- sf::st_polygon(list(cbind(c(179, 180, -180, -179, -179, -180, 180, 179, 179), c(0, 0, 0, 0, 1, 1, 1, 1, 0))))
  expect_equal(find(globe(jump, box(20, 1, 30, 2), box(-179, 0, -178, 1)), edges = TRUE), list(3, 0, 1))
  halves <- sf::st_multipolygon(list(box(179, 0, 180, 1), box(-180, 0, -179, 1)))
  tip <- sf::st_polygon(list(cbind(c(180, 179.5, 179, 180), c(1, 3, 3, 1))))
  expect_equal(find(globe(halves, tip)), list(2, 1))
  expect_equal(find(globe(halves, tip), queen = FALSE), list(0, 0))
  expect_equal(find(sf::st_sfc(box(179, 0, 180, 1), box(-180, 0, -179, 1))), list(0, 0))
  expect_equal(find(quietly(globe(box(0, 5000, 1, 5001), box(361, 5000, 362, 5001)))), list(0, 0))
})
