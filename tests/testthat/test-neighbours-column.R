counties <- function() {
  needs("dplyr", "tibble")
  tibble::tibble(row = 1:100, x = nc$east, y = nc$north, z = nc$nonwhite, nb = nc_nb)
}
adjacency <- function(nb) matrix(nb2mat(nb, style = "B", zero.policy = TRUE), length(nb))

test_that("a column of neighbours is the list that was put there", {
  table <- counties()
  expect_identical(table$nb, nc_nb)
  expect_identical(dplyr::mutate(table, tri = tri2nb(cbind(x, y), row))$tri[1:100], tri2nb(nc_xy)[1:100])
  expect_s3_class(dplyr::mutate(table, z = 1)$nb, "nb", exact = TRUE)
  expect_output(print(table), "<links>")
  expect_error(tibble::tibble(a = 1:3, weights = nc_lw), "vector")
})

test_that("links follow their rows through sorting, filtering and repeats", {
  table <- counties()
  changed <- list(
    dplyr::arrange(table, z), dplyr::filter(table, y > 100), table[c(9, 3, 2, 1), ], table[c(1, 2, 2, 18, 1, 50), ],
    dplyr::left_join(tibble::tibble(row = rep(100:1, 2)), table, "row")
  )
  for (result in changed) expect_equal(adjacency(result$nb), adjacency(nc_nb)[result$row, result$row])
  expect_equal(attr(changed[[1]]$nb, "region.id"), attr(nc_nb, "region.id")[order(table$z)])
  expect_equal(card(dplyr::left_join(tibble::tibble(row = c(1L, 0L, 2L)), table, "row")$nb), c(1, 0, 1))
  expect_equal(nrow(dplyr::filter(table, FALSE)), 0)
  expect_true(includes_self(vctrs::vec_slice(include.self(nc_nb), 1:5)))
})

test_that("grouped neighbours are right within the groups and in the whole table", {
  table <- counties()
  years <- dplyr::arrange(dplyr::bind_rows(table, dplyr::mutate(table, z = rev(z)), .id = "year"), x, y)
  expect_equal(adjacency(years$nb), adjacency(nc_nb)[years$row, years$row] * outer(years$year, years$year, "=="))
  grouped <- dplyr::mutate(dplyr::group_by(years, year), nb = knn2nb(knearneigh(cbind(x, y), 4)))
  at_once <- knn2nb(knearneigh(cbind(years$x, years$y), 4, groups = years$year))
  expect_equal(links(grouped$nb), links(at_once))
  lagged <- dplyr::mutate(grouped, lag = lag.listw(nb2listw(nb), z))$lag
  expect_equal(lagged, lag.listw(nb2listw(at_once), years$z))
})

test_that("an sf object takes a column of neighbours", {
  needs("dplyr", "sf")
  map <- dplyr::mutate(sf::st_sf(id = 1:100, geometry = sf::st_geometry(nc)), nb = poly2nb(geometry))
  expect_equal(links(map$nb), links(nc_nb))
  west <- dplyr::filter(map, nc$east < 300)
  expect_equal(links(west$nb), links(poly2nb(west)))
})

test_that("lists that are declared plain, as sfdep's are, stay plain", {
  needs("vctrs")
  plain <- structure(list(2L, c(1L, 3L), 2L), class = c("nb", "list"))
  expect_equal(vctrs::vec_slice(plain, 2:3), structure(list(c(1L, 3L), 2L), class = c("nb", "list")))
  expect_equal(links(vctrs::vec_c(plain, plain)), rep(links(plain), 2))
})

test_that("sf's predicates are neighbours, without the links to self", {
  needs("sf")
  map <- sf::st_set_crs(sf::st_geometry(nc), NA)
  touching <- sf::st_touches(map)
  expect_silent(listw <- nb2listw(touching))
  expect_equal(listw2mat(listw), listw2mat(nc_lw), ignore_attr = TRUE)
  expect_s3_class(listw$neighbours, "nb", exact = TRUE)
  expect_message(counts <- card(sf::st_intersects(map)), class = "spautocor_message_self")
  expect_equal(counts, card(nc_nb))
  expect_equal(links(include.self(touching)), links(include.self(nc_nb)))
  expect_equal(links(nblag(touching, 2)[[2]]), links(nblag(nc_nb, 2)[[2]]))
  expect_equal(compact_weights(touching)$targets, compact_weights(nc_nb)$targets)
  expect_equal(links(nb2listw(sf::st_touches(map[c(1, 2, 50)]), zero.policy = TRUE)$neighbours), list(2, 1, 0))
  expect_refusal(nb2listw(sf::st_touches(map, map[1:5])), "two different layers")
})
