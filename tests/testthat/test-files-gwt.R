test_that("files pass to and from spdep", {
  needs("spdep", "spData")
  path <- system.file("weights/baltk4.GWT", package = "spData")
  expect_equal(read.gwt2nb(path), quietly(spdep::read.gwt2nb(path)), ignore_attr = c("call", "ncomp", "names"))
  write.sn2gwt(listw2sn(nc_lw), path <- withr::local_tempfile())
  expect_equal(attr(quietly(spdep::read.gwt2nb(path)), "GeoDa")$dist, lapply(nc_lw$weights, c))
})

test_that("any links, values and ids come back whole", {
  for (seed in 1:8) {
    xy <- scatter(30, seed)
    listw <- nb2listwdist(quietly(dnearneigh(xy, 0, 0.15, row.names = 1e5 * 1:30)), xy * 1e9, zero.policy = TRUE)
    write.sn2gwt(listw2sn(listw), path <- withr::local_tempfile(), useInd = TRUE, legacy = seed > 4)
    nb <- quietly(read.gwt2nb(path, 1e5 * 1:30))
    expect_equal(links(nb), links(listw$neighbours))
    expect_equal(unlist(attr(nb, "GeoDa")$dist) / unlist(listw$weights), rep(1, sum(card(nb))), tolerance = 1e-14)
  }
})

test_that("a broken file is refused with its line and cause", {
  refused <- function(text, ...) expect_refusal(read.gwt2nb(as_file(text)), ...)
  refused("2\n1 2 0,5\n", "line 2", "decimal point")
  refused("2\n1 2 1\n2 1\n", "line 3")
  refused("2\n1 2 1\n\n1 2 3\n", "line 4", "repeated")
  refused("2\n1 9 1\n", "line 2", "region.id")
  refused("0 2000000000 a b\n1 2 1\n", "line 1", "2000000000")
})

test_that("the text is a line for each link, and only the header where there is none", {
  written <- function(nb) {
    sn <- listw2sn(nb2listw(nb, zero.policy = TRUE))
    utils::capture.output(write.sn2gwt(sn, "", useInd = TRUE, legacy = TRUE))
  }
  within <- function(reach) quietly(dnearneigh(cbind(1:3, 0), 0, reach, row.names = c("a", "b", "c")))
  expect_equal(written(within(1)), c("3", "a b 1", "b a 0.5", "b c 0.5", "c b 1"))
  expect_equal(written(within(0.5)), "3")
})

test_that("the ids can come from the file", {
  path <- as_file("0 3 layer id\n907 b 1\nb x 2\nb 907 3\n")
  nb <- quietly(read.gwt2nb(path, override.id = TRUE))
  expect_equal(attr(nb, "region.id"), c("907", "b", "x"))
  expect_equal(links(nb), list(2, c(1, 3), 0))
  expect_equal(attr(nb, "GeoDa")$dist, list(1, c(3, 2), NULL))
  expect_refusal(read.gwt2nb(path), "override.id")
  expect_refusal(read.gwt2nb(as_file("3\na b 1\n"), override.id = TRUE), "line 1", "region.id")
})
