test_that("pictures say what is wrong with their input", {
  withr::local_pdf(NULL)
  clusters <- local_clusters(nc$nonwhite, nc_lw, iseed = 1)
  on_tiny_page <- function(code) withr::with_pdf(NULL, code, width = 1, height = 0.6)
  expect_messages(
    local_map(clusters, scatter(5)),
    local_map(clusters, nc, "quadrant"),
    local_map(clusters, nc, cutoff = 0.01),
    local_map(clusters, nc, p.adjust = "none"),
    local_map(clusters[1:2], nc),
    local_map(clusters, nc, colours = c(High = "red")),
    local_map(clusters, nc, colours = "rouge"),
    local_map(clusters, nc, border = c("red", "blue")),
    local_map(clusters, nc, main = letters),
    local_map(clusters, cbind(1:100)[, c(1, 1, 1, 1)][-1, ]),
    on_tiny_page(local_map(clusters, nc, "cluster")),
    bubble_map(rep(2, 100), nc, 2),
    moran.plot(rep(2, 100), nc_lw),
    plot.nb(nc_nb, scatter(5)),
    interactive_map(clusters),
    interactive_map("deaths", nc),
    interactive_map(1:3, nc),
    interactive_map(clusters, nc, id = "county"),
    interactive_map(clusters, nc, cutof = 0.1),
    interactive_map(nc$east, nc, cutoff = 0.1),
    interactive_map(1, grid_weights(600, 600))
  )
})
