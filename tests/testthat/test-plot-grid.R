stars_grids <- function() {
  needs("stars", "sf")
  on_axes <- function(...) stars::st_as_stars(list(v = matrix(sin(1:54), 9)), dimensions = stars::st_dimensions(...))
  plain <- on_axes(x = 0:8 + 0.5, y = 55.5 - 0:5, cell_midpoints = TRUE)
  rotated <- plain
  attr(attr(rotated, "dimensions"), "raster")$affine <- c(0.3, 0.2)
  list(
    plain = plain,
    east_to_west = on_axes(x = 8.5 - 0:8, y = 5.5 - 0:5, cell_midpoints = TRUE),
    south_to_north = on_axes(x = 0:8, y = 0:5),
    rectilinear = on_axes(x = c(0:5, 7, 10, 14, 20), y = c(0, 1, 2, 4, 8, 9, 12)),
    cropped = plain[, 3:7, 2:5],
    transposed = aperm(plain, 2:1),
    rotated = rotated,
    curvilinear = sf::st_transform(sf::st_set_crs(plain, 4326), 3035)
  )
}

test_that("every kind of stars raster has its values drawn where stars puts them", {
  needs("ggplot2")
  for (grid in stars_grids()) {
    cells <- as.data.frame(grid)
    values <- stars_layers(grid)[[1]]
    cells <- cells[match(values, cells$v), ]
    map <- as_map(grid)
    expect_equal(map_centres(map), cbind(cells$x, cells$y), tolerance = 1e-4, ignore_attr = TRUE)
    scale <- value_scale(values)
    drawn <- colours_at(function() {
      open_map(map)
      fill_map(map, scale$colours, scale$codes)
    }, cbind(cells$x, cells$y))
    expect_equal(drawn, scale$colours[scale$codes])
    shapes <- ggplot2::autoplot(localG(grid, grid_weights(grid)), grid)$layers[[1]]$data
    middles <- vapply(split(shapes$x, shapes$area %||% seq_along(values)), function(x) mean(range(x)), 0)
    expect_equal(unname(middles), cells$x, tolerance = 1e-3)
  }
})

test_that("a matrix is the grid that was tested, or else coordinates", {
  withr::local_pdf(NULL)
  result <- localG(volcano, grid_weights(volcano))
  expect_equal(quietly(local_map(result, volcano)), quietly(local_map(result, grid_weights(volcano))))
  expect_equal(as_map(volcano, n = length(volcano)), as_map(grid_weights(volcano)))
  expect_equal(as_map(nc_xy, n = 100)$kind, "points")
  expect_equal(as_map(nc_xy, n = 200)$kind, "grid")
  expect_refusal(quietly(local_map(result, volcano[-1, ])), "5246", "5307")
})

test_that("points on a lattice become its cells, and others stay points", {
  places <- as.matrix(expand.grid(x = 0.1 * 1:7, y = 5e6 + 40 * c(1:3, 5)))[c(28:12, 1:9), ]
  map <- lattice_map(as_map(places))
  expect_equal(map$size, c(5, 7))
  expect_equal(map_centres(map), unname(places))
  expect_equal(lattice_map(as_map(scatter(50)))$kind, "points")
  expect_equal(lattice_map(as_map(places[c(1, 1:26), ]))$kind, "points")
})

test_that("a map across the date line is drawn in one piece, and the world as it is", {
  world <- read_shapes("world")
  expect_lt(map_sides(as_map(world[world$name_long == "Fiji", ]))[1], 4)
  expect_equal(as_map(world)$frame, as.vector(sf::st_bbox(world)))
})

test_that("terra's vectors are drawn as sf's are", {
  needs("terra", "sf")
  expect_equal(as_map(terra::vect(nc))[c("frame", "aspect", "centres")], as_map(nc)[c("frame", "aspect", "centres")])
  expect_equal(web_content("births74", "x", terra::vect(nc), 100, list())$fields$births74, paste(nc$births74))
})
