xy <- scatter(40)[rep(1:40, 3), ]
slides <- rep(c("b", "a", "c"), each = 40)
shuffle <- withr::with_seed(3, sample(120, 100))
xy <- xy[shuffle, ]
slides <- slides[shuffle]

test_that("neighbours within groups are those of each group by itself", {
  builders <- list(
    function(xy, ...) knn2nb(knearneigh(xy, 4, ...)),
    function(xy, ...) dnearneigh(xy, 0, 0.3, ...),
    function(xy, ...) dnearneigh(xy, 0, 30, longlat = TRUE, ...),
    function(xy, ...) tri2nb(xy, ...),
    function(xy, ...) graph2nb(gabrielneigh(xy, ...), sym = TRUE),
    function(xy, ...) graph2nb(soi.graph(tri2nb(xy, ...), xy)),
    function(xy, ...) tolerance.nb(xy, tolerance = 20, rot.angle = 30, ...)
  )
  for (build in builders) {
    nb <- quietly(build(xy, groups = slides))
    expect_equal(attr(nb, "groups"), factor(slides))
    for (rows in split(seq_along(slides), slides)) {
      expect_equal(links(nb[rows]), lapply(quietly(build(xy[rows, ])), function(to) c(0, rows)[to + 1]))
    }
  }
})

test_that("polygons of several years stay apart, and only real splits are warned of", {
  needs("sf")
  years <- data.frame(decade = rep(c(1, 1, 2), each = 100), year = rep(c(4, 9, 4), each = 100))
  expect_silent(nb <- poly2nb(rep(sf::st_geometry(nc), 3), groups = years))
  expect_equal(unlist(nb), unlist(nc_nb) + rep(c(0, 100, 200), each = sum(card(nc_nb))))
  expect_equal(levels(attr(nb, "groups")), c("1.4", "1.9", "2.4"))
  expect_output(print.nb(nb), "within 3 groups")
  expect_equal(compact_weights(rep(sf::st_geometry(nc), 3), groups = years)$targets, unlist(nb) - 1)
})

test_that("the groups go wherever the links stay within them", {
  nb <- tri2nb(xy, groups = slides)
  keep <- slides != "a"
  kinds <- list(
    nb2listw(nb), compact_weights(nb), compact_weights(nb2listw(nb), "B"), compact_weights(xy, k = 3, groups = slides),
    compact_weights(xy, d2 = 0.5, groups = slides), nb2listwdist(nb, xy), listw2U(compact_weights(nb)),
    nb2listw(include.self(nb)), nb2listw(nblag_cumul(nblag(nb, 2))), nb2listw(union.nb(nb, nb))
  )
  for (weights in kinds) {
    expect_equal(as_weights(weights)$groups, factor(slides))
    expect_equal(subset_weights(as_weights(weights), keep)$groups, factor(slides[keep]))
  }
  expect_equal(attr(subset.listw(nb2listw(nb), keep), "groups"), factor(slides[keep]))
  expect_null(attr(quietly(addlinks1(nb, match("a", slides), match("b", slides))), "groups"))
  expect_null(as_weights(nc_lw)$groups)
})

test_that("groups cut the links of neighbours and weights that are already built", {
  west <- nc$east < 300
  dense <- nb2mat(nc_nb, style = "B") * outer(west, west, "==")
  for (built in list(nc_nb, nc_lw)) {
    expect_equal(listw2mat(compact_weights(built, groups = west)), dense / rowSums(dense), ignore_attr = TRUE)
  }
})
