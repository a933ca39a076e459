test_that("a binary file is named for what it is, whatever encoding is given", {
  swm <- as_file(swm_bytes(1:2, list(2, 1), list(1, 1)))
  write.swmdbf(grid(2), dbf <- withr::local_tempfile(), "ID", 1:4)
  for (read in c(read.gal, read.gwt2nb, read.dat2listw, read.geoda)) {
    expect_refusal(read(swm), "read_swm()")
    expect_refusal(read(dbf, encoding = "latin1"), "read.swmdbf2listw()")
    expect_refusal(read(as_file(as.raw(c(0x89, 0x50, 0x4e, 0x47, 0, 0xff)))), "not a text file")
  }
  needs("sf")
  for (path in system.file(c("shape/nc.shp", "gpkg/nc.gpkg"), package = "sf")) expect_refusal(read.gal(path), "poly2nb")
})

test_that("names and ids are written and read as given, in the C locale too", {
  skip_on_os("windows")
  folder <- withr::local_tempdir()
  bytes <- as.raw(c(0x63, 0xc3, 0xa9))
  withr::local_locale(c(LC_CTYPE = "C"))
  for (name in list(rawToChar(bytes), "c\u00e9")) {
    path <- paste0(folder, "/", name)
    nb <- dnearneigh(cbind(1:2, 0), 0, 1, row.names = c(name, "b"))
    write.nb.gal(nb, path, oldstyle = FALSE)
    written <- list.files(folder, full.names = TRUE)
    expect_equal(charToRaw(basename(written)), bytes)
    expect_equal(charToRaw(readLines(written)[5]), bytes)
    expect_equal(links(read.gal(path, c(name, "b"))), list(2, 1))
    unlink(written)
  }
})
