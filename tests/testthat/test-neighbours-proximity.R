clouds <- list(
  scatter(150), nc_xy, as.matrix(expand.grid(1:6, 1:5)), cbind(1:20, 2 * (1:20)), round(12 * scatter(70, 2)),
  rbind(scatter(40, 3), 1e6 + scatter(40, 4)), cbind(c(0, 1), 0)
)

test_that("Gabriel and relative neighbour graphs are spdep's, with ties and repeated points", {
  needs("spdep")
  for (xy in clouds) {
    expect_equal(gabrielneigh(xy, 9), spdep::gabrielneigh(xy, 9), ignore_attr = c("call", "names"))
    expect_equal(relativeneigh(xy, 9), spdep::relativeneigh(xy, 9), ignore_attr = c("call", "names"))
  }
  expect_named(gabrielneigh(nc_xy), names(spdep::gabrielneigh(nc_xy)))
  for (sym in c(TRUE, FALSE)) {
    convert <- function(to_nb) quietly(to_nb(gabrielneigh(nc_xy), nc$name, sym))
    expect_equal(convert(graph2nb), convert(spdep::graph2nb), ignore_attr = "ncomp")
  }
})

test_that("the graphs do not depend on the unit, the origin or the threads", {
  lattice <- as.matrix(expand.grid(1:9, 1:7))
  for (build in c(gabrielneigh, relativeneigh)) {
    for (xy in list(lattice * 0.1, lattice / 3 + 5e6, lattice * 1e200, lattice * 1e-200, Rotation(lattice, 1))) {
      expect_equal(build(xy)[c("from", "to")], build(lattice)[c("from", "to")])
    }
    expect_identical(with_threads(1, build(scatter(3000))), with_threads(2, build(scatter(3000))))
  }
  expect_equal(links(graph2nb(gabrielneigh(cbind(1, 1)))), list(0))
})

test_that("on a large map each graph lies within the next", {
  xy <- scatter(5000)^3
  nested <- list(graph2nb(relativeneigh(xy), sym = TRUE), graph2nb(gabrielneigh(xy), sym = TRUE), tri2nb(xy))
  for (inner in 1:2) expect_equal(links(intersect.nb(nested[[inner]], nested[[inner + 1]])), links(nested[[inner]]))
  expect_equal(n.comp.nb(nested[[1]])$nc, 1)
})

test_that("spheres of influence are spdep's polygons, or true circles", {
  xy <- scatter(300)
  nb <- tri2nb(xy)
  apart <- as.matrix(dist(xy)) + diag(Inf, 300)
  radii <- apply(apart, 1, min)
  overlap <- lapply(1:300, function(i) nb[[i]][apart[i, nb[[i]]] <= radii[i] + radii[nb[[i]]]])
  expect_equal(soi.graph(nb, xy, Inf)$to, unlist(overlap))
  needs("spdep", "dbscan", "sf")
  for (quadsegs in c(1, 2, 10)) {
    expect_equal(soi.graph(nb, xy, quadsegs), spdep::soi.graph(nb, xy, quadsegs), ignore_attr = c("call", "names"))
  }
})

test_that("a graph is drawn with a segment for each link", {
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  graph <- relativeneigh(nc_xy)
  plot.relative(graph, show.points = TRUE, linecol = 2, main = "Seats", pch = 19)
  calls <- lapply(grDevices::recordPlot()[[1]], `[[`, 2)
  drawn <- Find(function(call) identical(call[[1]]$name, "C_segments"), calls)
  expect_equal(drawn[[4]], nc_xy[graph$to, 1])
})
