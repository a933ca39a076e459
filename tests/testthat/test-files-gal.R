clean <- "0 4 layer id\n1 1\n2\n2 2\n1 3\n3 1\n2\n4 0\n\n"
wanted <- list(2, c(1, 3), 2, 0)

test_that("files pass to and from spdep", {
  needs("spdep", "spData")
  path <- system.file("weights/ncCR85.gal", package = "spData")
  ids <- as.numeric(nc$fips)
  expect_equal(links(read.gal(path, ids)), links(spdep::read.gal(path, ids)))
  expect_equal(read.gal(path, override.id = TRUE), spdep::read.gal(path, override.id = TRUE), ignore_attr = "ncomp")
  for (oldstyle in c(TRUE, FALSE)) {
    written <- function(write) {
      write(nc_nb, path <- withr::local_tempfile(), oldstyle)
      readLines(path)
    }
    expect_equal(written(write.nb.gal), written(spdep::write.nb.gal))
  }
})

test_that("every dress of a file reads alike", {
  wide <- function(encoding) iconv(clean, "UTF-8", encoding, toRaw = TRUE)[[1]]
  files <- list(
    as_file(gsub("\n", "\r\n", clean)),
    as_file(gsub(" ", "\t", clean)),
    as_file(gsub("\n", " \n\n", clean)),
    as_file(clean, as.raw(c(0xef, 0xbb, 0xbf))),
    as_file(wide("UTF-16LE"), as.raw(c(0xff, 0xfe))),
    as_file(wide("UTF-16BE")),
    as_file("4\n4 0\n3 1\n02\n2 2\n3 1\n1 1\n2"),
    as_file(memCompress(charToRaw(clean), "xz"))
  )
  for (file in files) expect_equal(links(quietly(read.gal(file))), wanted)
})

test_that("any neighbours and ids come back whole", {
  ids <- list(1e5 * 1:30, sprintf("%05d", 1:30), paste0("Qu\u00e9bec%s", 1:30), c("1", "01", 3:30))
  for (seed in 1:12) {
    id <- ids[[seed %% 4 + 1]]
    nb <- quietly(dnearneigh(scatter(30, seed), 0, 0.15, row.names = id))
    write.nb.gal(nb, path <- withr::local_tempfile(), oldstyle = FALSE)
    expect_equal(links(quietly(read.gal(path, id))), links(nb))
    expect_equal(card(quietly(read.gal(path, rev(id)))), rev(card(nb)))
  }
})

test_that("a broken file is refused with its line and cause", {
  refused <- function(text, ...) expect_refusal(read.gal(as_file(text)), ...)
  refused("3\n1 1\n2\n2 2\n1\n", "line 5", "cut off")
  refused("2\n1 1\n7\n2 0\n", "line 3", "\"7\"", "override.id")
  refused("2\n1 0\n1 0\n", "line 3", "second record")
  refused("2\n1 2\n2 2\n2 0\n", "line 3", "repeated")
  refused("2000000000\n1 0\n", "header")
  refused("1\n1 0\n2 0\n", "line 3")
  refused("%s%n\n", "line 1", "%s%n")
  refused("", "empty")
  latin <- as_file(c(charToRaw("1\nb"), as.raw(0xe9), charToRaw(" 0\n")))
  expect_refusal(read.gal(latin, override.id = TRUE), "line 2", "encoding")
  expect_equal(attr(read.gal(latin, override.id = TRUE, encoding = "latin1"), "region.id"), "b\u00e9")
})

test_that("a failed write leaves the old file whole", {
  path <- as_file(clean)
  expect_refusal(write.nb.gal(poly2nb(nc, nc$name), path, oldstyle = FALSE), "New Hanover")
  expect_refusal(write.nb.gal(nc_nb, file.path(path, "below")), "cannot be written")
  expect_equal(readChar(path, 1000), clean)
})
