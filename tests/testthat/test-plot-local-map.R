test_that("the maps show the classes of hotspot()", {
  withr::local_pdf(NULL)
  result <- localmoran(nc$nonwhite, nc_lw)
  drawn <- quietly(local_map(result, nc))
  wanted <- as.character(quietly(hotspot(result, cutoff = 0.05)))
  expect_equal(as.character(drawn$cluster), replace(wanted, is.na(wanted), "Not significant"))
  expect_equal(drawn$significance == "Not significant", is.na(wanted))
  expect_refusal(quietly(local_map(result, scatter(5))), "5 rows", "100")
})

test_that("polygons, points and grids are drawn", {
  heights <- volcano[seq(1, 87, 4), seq(1, 61, 4)]
  heights[1:3, 1:3] <- NA
  on_grid <- localG(heights, grid_weights(heights, type = "queen"), na.action = na.omit)
  expect_picture("polygons", function() quietly(local_map(localmoran(nc$nonwhite, nc_lw), nc)))
  geary <- localC_perm(nc$nonwhite, nc_lw, 999, iseed = 1)
  expect_picture("points", function() quietly(local_map(geary, nc_xy, "cluster")))
  expect_picture("grid", function() quietly(local_map(on_grid, grid_weights(heights), "cluster")))
})

test_that("a small significant region is not hidden by borders", {
  new_york <- read_shapes("NY8_utm18")
  picture <- quietly(local_picture(localmoran(new_york$Z, nb2listw(poly2nb(new_york))), new_york, "cluster"))
  smallest <- order(sf::st_area(new_york))[1:4]
  picture$layers[[1]]$classes[] <- replace(rep("Not significant", 281), smallest, "High-High")
  drawn <- colours_at(function() {
    open_map(picture$map)
    fill_map(picture$map, picture$layers[[1]]$colours, as.integer(picture$layers[[1]]$classes), 5)
  }, picture$map$centres[smallest, ])
  expect_lt(max(abs(col2rgb(drawn) - c(col2rgb(class_colours[["High-High"]])))), 30)
})

test_that("two panels have one scale, their own titles, and legends that fit", {
  result <- localmoran(nc$nonwhite, nc_lw)
  for (size in list(c(7, 5), c(4, 6), c(9, 3))) {
    svg <- drawn_svg(function() quietly(local_map(result, scatter(100), main = "Births")), size[1], size[2])
    text <- drawn_text(svg)
    expect_legible(text, size[1], size[2])
    expect_equal(sum(text$text == "Births"), 1)
    expect_equal(sum(startsWith(text$text, "Local Moran's I: ")), 2)
    x <- as.double(sub(".*cx='([0-9.]+)'.*", "\\1", grep("<circle", svg, value = TRUE)))
    expect_equal(diff(range(x[1:100])), diff(range(x[101:200])), tolerance = 1e-3)
  }
  text <- drawn_text(drawn_svg(function() quietly(local_map(result, nc, main = c("One", "Two")))))$text
  expect_equal(grep("One|Two|Moran", text, value = TRUE), c("One", "Two"))
})

test_that("each test is named in the title", {
  title_of <- function(result) quietly(local_findings(result))$title
  expect_equal(title_of(localG(nc$nonwhite, nc_lw)), "Getis-Ord Gi")
  expect_equal(title_of(localG_perm(nc$nonwhite, nb2listw(include.self(nc_nb)), 9)), "Getis-Ord Gi*")
  expect_equal(title_of(localmoran_bv(nc$nonwhite, nc$rate, nc_lw, 9)), "Bivariate local Moran's I")
})

test_that("the user's colours and borders are used", {
  result <- localmoran(nc$nonwhite, nc_lw)
  high <- sum(quietly(hotspot(result, cutoff = 0.05)) == "High-High", na.rm = TRUE)
  for (colours in list(c(`High-High` = "#00FF00"), "#00FF00")) {
    svg <- drawn_svg(function() quietly(local_map(result, nc_xy, "cluster", colours = colours, border = "#123456")))
    expect_equal(sum(grepl("<circle.*#123456.*#00FF00", svg)), high)
  }
  needs("ggplot2")
  plot <- quietly(ggplot2::autoplot(result, nc, colours = c(`High-High` = "green"), border = "white"))
  expect_true("green" %in% ggplot2::layer_data(plot)$fill)
  expect_setequal(ggplot2::layer_data(plot)$colour, "white")
})

test_that("a class with no site has a key in ggplot's legend", {
  needs("ggplot2")
  result <- localmoran(sin(1:36 / 4), grid(6))
  for (geometry in list(expand.grid(1:6, 1:6), grid_weights(6, 6), voronoi_cells(scatter(36)))) {
    svg <- drawn_svg(quietly(ggplot2::autoplot(result, geometry)))
    expect_match(svg, "High-Low (0)", fixed = TRUE, all = FALSE)
    expect_match(svg, class_colours[["High-Low"]], all = FALSE)
  }
})

test_that("the result of local_clusters() is mapped as it is", {
  needs("ggplot2")
  withr::local_pdf(NULL)
  for (statistic in c("moran", "g_star", "geary", "joincount")) {
    x <- replace(if (statistic == "joincount") nc$nonwhite > 0.45 else nc$nonwhite, 7, NA)
    result <- local_clusters(x, nc_lw, statistic, fdr = 0.2, iseed = 1)
    drawn <- expect_silent(local_map(result, nc))
    expect_equal(as.character(drawn$cluster), replace(as.character(result$cluster), 7, "Not tested"))
    found <- !result$cluster %in% c(NA, "Not significant")
    expect_gt(sum(found), 0)
    expect_equal(startsWith(as.character(drawn$significance), "p <"), found)
    expect_true(all(result$p.adjusted[found] <= as.double(substring(drawn$significance[found], 4))))
    plot <- ggplot2::autoplot(result, nc_xy)
    expect_equal(plot$labels$subtitle, "False discovery rate 20%")
    fills <- class_colours[as.character(drawn$cluster)]
    expect_equal(sort(ggplot2::layer_data(plot)$fill), sort(unname(fills)))
  }
})

test_that("a caution about the p-values is given once", {
  withr::local_pdf(NULL)
  result <- localmoran_perm(nc$nonwhite, nc_lw, nsim = 99, iseed = 1)
  said <- capture_warnings(local_map(result, nc))
  expect_length(said, 1)
  expect_match(said, "local_clusters()", fixed = TRUE)
})
