test_that("trees and groups are drawn where their regions lie", {
  map <- region_sample(20)
  drawn <- function(code) {
    withr::local_pdf(NULL)
    grDevices::dev.control("enable")
    force(code)
    calls <- lapply(grDevices::recordPlot()[[1]], `[[`, 2)
    as.list(Find(function(call) identical(call[[1]]$name, "C_segments"), calls))[-1]
  }
  expect_equal(drawn(plot.mst(mstree(map$costs, 1), map$xy))[[1]], map$xy[map$tree[, 1], 1])
  groups <- skater(map$tree, map$traits, 2)
  lines <- drawn(plot.skater(groups, map$xy, groups.colors = c("red", "blue", "black")))
  expect_length(lines[[1]], 17)
  expect_equal(lines$col, c("red", "blue", "black")[groups$groups[match(lines[[1]], map$xy[, 1])]])
  expect_messages(plot.skater(groups, map$xy, groups.colors = "red"), plot.skater(groups, map$xy[-1, ]))
})
