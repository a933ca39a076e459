test_that("files pass to and from spdep", {
  needs("spdep")
  path <- system.file("etc/weights/wmat.dat", package = "spdep")
  expect_equal(listw2mat(quietly(read.dat2listw(path))), listw2mat(quietly(spdep::read.dat2listw(path))))
  written <- function(write) {
    write(listw2sn(nc_lw), path <- withr::local_tempfile())
    readLines(path)
  }
  expect_equal(written(write.sn2dat), written(spdep::write.sn2dat))
})

test_that("every dress of a file reads alike", {
  files <- c(
    "1 2 0.5\n2 1 2\n", "2,1,2\r\n1, 2, 0.5\r\n", "\ufeff 1.0000\t2.0000\t0.5000\n\n 2.0000e+00\t1\t2", "1 2 .5\r2 1 2"
  )
  for (text in files) {
    expect_equal(listw2mat(read.dat2listw(as_file(text), style = "B")), matrix(c(0, 2, 0.5, 0), 2), ignore_attr = TRUE)
  }
})

test_that("ids need not be row numbers, and islands come back with region.id", {
  path <- as_file("300 100 1\n100 300 2\n")
  expect_warning(listw <- read.dat2listw(path, style = "B"), class = "spautocor_warning_ids")
  expect_equal(attr(listw, "region.id"), c("100", "300"))
  listw <- quietly(read.dat2listw(path, c(300, 200, 100), "B", zero.policy = TRUE))
  expect_equal(lapply(listw$weights, c), list(1, NULL, 2))
})

test_that("a broken file is refused with its line and cause", {
  refused <- function(text, ...) expect_refusal(read.dat2listw(as_file(text), style = "B"), ...)
  refused("1 2 1\n2 1\n", "line 2", "two ids and a value")
  refused("1 2 0,5\n", "line 1", "decimal point")
  refused("1 2 1\n2.5 1 1\n", "line 2", "whole number")
  refused("1 2 1\n2 1 1\n1.0 2 1\n", "line 3", "repeated")
  refused("\n", "empty")
})
