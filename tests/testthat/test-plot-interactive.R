sites_of <- function(widget) Find(function(call) call$method == "addSpautocorSites", widget$x$calls)$args[[1]]
methods_of <- function(widget) vapply(widget$x$calls, `[[`, "", "method")
web_centres <- function(...) matrix(sites_of(interactive_map(...))$shapes$centres, ncol = 2, byrow = TRUE) / 1e6

test_that("sites are placed on the Earth if they have a CRS, and on a blank plane if not", {
  needs("leaflet", "sf", "terra")
  meuse <- sf::st_set_crs(meuse_points(), 32631)
  wanted <- unname(sf::st_coordinates(sf::st_transform(meuse, 4326)))
  expect_equal(web_centres("zinc", meuse), round(wanted, 6))
  expect_equal(web_centres(meuse$zinc, wanted, longlat = TRUE), round(wanted, 6))
  expect_true("addTiles" %in% methods_of(interactive_map("zinc", meuse)))
  expect_false("addTiles" %in% methods_of(interactive_map("zinc", meuse, tiles = FALSE)))
  for (unplaced in list(meuse_points(), wanted)) {
    widget <- interactive_map(meuse$zinc, unplaced)
    expect_false("addTiles" %in% methods_of(widget))
    expect_equal(widget$x$options$crs$crsClass, "L.CRS.Simple")
  }
  raster <- terra::rast(nrows = 3, ncols = 4, xmin = 6e5, xmax = 9e5, ymin = 81e5, ymax = 82e5, crs = "EPSG:32760")
  terra::values(raster) <- 1:12
  across <- terra::project(terra::xyFromCell(raster, 1:12), terra::crs(raster), "EPSG:4326")
  expect_equal(web_centres(raster), cbind(across[, 1] %% 360, across[, 2]), tolerance = 1e-7)
})

test_that("variables come as vectors, tables, matrices, lists or column names", {
  needs("leaflet", "sf")
  layers_of <- function(...) vapply(sites_of(interactive_map(...))$layers, `[[`, "", "name")
  both <- c("births74", "name")
  expect_equal(layers_of(both, nc), both)
  expect_equal(layers_of(nc[both]), both)
  expect_equal(layers_of(plain_table(nc)[both], nc_xy), both)
  expect_equal(layers_of(cbind(a = nc$east, b = nc$north), nc), c("a", "b"))
  expect_equal(layers_of(nc$name, nc), "nc$name")
  expect_equal(layers_of(list(a = nc$east, a = localG(nc$north, nc_lw)), nc, p.adjust = "none"), c("a", "a 1"))
  expect_equal(as.double(sites_of(interactive_map(volcano, volcano))$fields[[1]]$text), c(t(volcano)))
})

test_that("every kind of weights shows its neighbours", {
  for (weights in list(cell2nb(4, 5), grid(4, 5), compact_weights(grid(4, 5)), grid_weights(4, 5))) {
    content <- web_content(weights, "weights", NULL, 20, list())
    expect_equal(content$layers[[1]]$labels, c("2 (4)", "3 (10)", "4 (6)"))
    expect_equal(content$graph$targets + 1, unlist(cell2nb(4, 5)), ignore_attr = TRUE)
  }
})

test_that("dropped sites keep their place", {
  result <- localmoran(replace(nc$nonwhite, 3, NA), nc_lw, na.action = na.omit)
  fields <- quietly(web_content(result, "result", nc, 100, list()))$fields
  expect_equal(fields$Class[3], "No data")
  expect_equal(as.double(fields$`Local Moran's I`[-3]), unname(result[, 1]), tolerance = 1e-5)
})

test_that("a saved page shows its colours, answers clicks, switches layers and keeps text as text", {
  skip_on_cran()
  needs("leaflet", "sf", "terra")
  markup <- "<img src=x onerror=alert(1)></script><b>&amp; \u00e9"
  ids <- replace(nc$name, 5, markup)
  clusters <- with_threads(1, local_clusters(nc$nonwhite, nc_lw))
  variables <- stats::setNames(data.frame(nc$births74, ifelse(nc$east > 300, markup, "west")), c("births", markup))
  raster <- terra::rast(volcano[seq(1, 87, 3), seq(1, 61, 3)], crs = "EPSG:4326", extent = terra::ext(5, 8, 50, 52))
  seat <- c(nc$lon[5], nc$lat[5])
  middle <- as_map(nc)$centres[5, ]
  seen <- browse(
    list(
      clusters = interactive_map(clusters, nc, ids, tiles = FALSE),
      points = interactive_map(variables, cbind(nc$lon, nc$lat), longlat = TRUE, tiles = FALSE),
      links = interactive_map(nc_nb, nc, ids, tiles = FALSE),
      raster = interactive_map(raster, tiles = FALSE),
      plane = interactive_map(volcano, volcano)
    ),
    list(
      list(map = "clusters", at = middle), list(map = "clusters", choose = 2), list(map = "clusters", at = middle),
      list(map = "points", choose = 2), list(map = "points", at = seat), list(map = "links", at = middle),
      list(map = "raster", at = c(terra::xyFromCell(raster, 135))),
      list(map = "plane", at = c(19.5, 87 - 29.5) * 256 / 87)
    )
  )
  expect_equal(seen$markup, rep("0", 8))
  expect_equal(as.character(clusters$cluster[5]), "High-High")
  expect_equal(seen$colour[1], class_colours[["High-High"]])
  shown <- c(markup, paste("Value", signif(nc$nonwhite[5], 6)), "Class High-High")
  for (text in c(shown, paste("p-value", sprintf("%.3g", clusters$p.value[5])))) {
    expect_match(seen$popup[1], text, fixed = TRUE)
  }
  expect_match(seen$legend[1], paste0("High-High (", sum(clusters$cluster == "High-High"), ")"), fixed = TRUE)
  expect_match(seen$legend[2], "^Local Moran's I False discovery rate 5% p < 0.001")
  expect_true(seen$colour[3] %in% c("#3F007D", "#6A51A3", "#9E9AC8"))
  expect_equal(seen$switch[4], paste("births", markup))
  expect_true(startsWith(seen$legend[4], paste(markup, markup)))
  expect_equal(seen$popup[5], paste("5 births", nc$births74[5], markup, markup))
  expect_equal(seen$popup[6], paste(markup, "Neighbours", card(nc_nb)[5], "Linked to", toString(ids[nc_nb[[5]]])))
  expect_equal(seen$popup[7], paste("135", names(raster), terra::values(raster)[135]))
  expect_equal(seen$popup[8], paste(29 * 61 + 20, "volcano", volcano[30, 20]))
})
