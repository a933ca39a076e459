test_that("a .swm file of either format gives its weights, in the order asked for", {
  wanted <- matrix(c(0, 0.5, 0, 1, 0, 0, 0, 0.5, 0), 3, dimnames = rep(list(c("4", "30", "100000")), 2))
  neighbours <- list(c(1e5, 4), NULL, 30)
  fixed <- "VERSION@10.1;UNIQUEID@ID;INPUTFC@C:/a.shp;FIXEDWEIGHTS@True;HASZ@False"
  files <- list(
    swm_bytes(c(30, 1e5, 4), neighbours, list(c(0.5, 0.5), NULL, 1)),
    swm_bytes(c(30, 1e5, 4), neighbours, list(c(0.5, 0.5), NULL, 1), sub("True", "False", fixed)),
    swm_bytes(c(30, 1e5, 4), neighbours, list(0.5, NULL, 1), fixed, standardised = 1)
  )
  for (bytes in files) {
    expect_equal(listw2mat(read_swm(as_file(bytes), zero.policy = TRUE)), wanted)
    expect_equal(listw2mat(read_swm(file(as_file(bytes)), c(1e5, 30, 4), zero.policy = TRUE)), wanted[3:1, 3:1])
  }
  expect_equal(vapply(files, function(bytes) read_swm(as_file(bytes), zero.policy = TRUE)$style, ""), c("B", "B", "W"))
})

test_that("a broken .swm file is refused with its record and cause", {
  refused <- function(bytes, ...) expect_refusal(read_swm(as_file(bytes)), ...)
  whole <- swm_bytes(1:2, list(2, 1), list(1, 1))
  for (size in seq_along(whole) - 1) refused(whole[seq_len(size)])
  refused(head(whole, -1), "record 2", "cut off")
  refused(c(whole, as.raw(0)), "more follows")
  refused(swm_bytes(1:2, list(2, 7), list(1, 1)), "record 2", "\"7\"")
  refused(swm_bytes(c(1, 1), list(1, 1), list(1, 1)), "record 2", "second record")
  refused(swm_bytes(1:2, list(c(2, 2), 1), list(c(1, 1), 1)), "record 1", "repeated")
  refused(swm_bytes(1:2, list(2, 1), list(1, NaN)), "record 2", "missing or infinite")
})

test_that("ArcGIS's own tables are read as spdep reads them", {
  skip_if_not_installed("spdep", "1.4")
  needs("sf")
  for (name in c("contiguity_myid", "nc_contiguity_unique_id_islands")) {
    path <- system.file("etc/misc", paste0(name, ".dbf"), package = "spdep")
    ours <- quietly(read.swmdbf2listw(path, style = "B", zero.policy = TRUE))
    table <- quietly(sf::st_read(path, quiet = TRUE))
    ends <- lapply(table[match("NID", names(table)) - 1:0], as.character)
    expect_equal(listw2mat(ours)[do.call(cbind, ends)], table$WEIGHT)
    expect_equal(sum(card(ours$neighbours)), nrow(table))
    if (!requireNamespace("foreign", quietly = TRUE)) next
    expect_equal(listw2mat(ours), listw2mat(quietly(spdep::read.swmdbf2listw(path, style = "B", zero.policy = TRUE))))
  }
})

test_that("tables come back to the last bit, and other programs read them", {
  ids <- c(1e5 * 1:29, .Machine$integer.max)
  nb <- quietly(dnearneigh(scatter(30), 0, 0.15, row.names = ids))
  listw <- nb2listwdist(nb, scatter(30) * 1e9, alpha = 3, zero.policy = TRUE)
  path <- withr::local_tempfile(fileext = ".dbf")
  for (write in c(function() write_swm_dbf(listw, path, "TRACT"), function() write.sn2DBF(listw2sn(listw), path))) {
    table <- write()
    expect_identical(listw2mat(quietly(read.swmdbf2listw(path, ids, "B", TRUE))), listw2mat(listw))
    if (requireNamespace("foreign", quietly = TRUE)) expect_equal(foreign::read.dbf(path), table, ignore_attr = TRUE)
    if (requireNamespace("sf", quietly = TRUE)) expect_equal(quietly(sf::st_read(path, quiet = TRUE)), table)
  }
})

test_that("a broken table is refused with its record and cause", {
  write.swmdbf(grid(2), path <- withr::local_tempfile(), "ID", 1:4)
  whole <- readBin(path, "raw", 1e4)
  refused <- function(bytes, ...) expect_refusal(quietly(read_swm_dbf(as_file(bytes))), ...)
  refused(head(whole, -9), "record 8", "cut off")
  refused(replace(whole, 5, as.raw(7)), "record 8", "more follows")
  refused(replace(whole, 65, charToRaw("X")), "NID", "\"XID\"")
  refused(replace(whole, length(whole) - 6, charToRaw("?")), "record 8", "number")
  refused(charToRaw("3\n1 1\n2\n"), "dBASE")
  deleted <- replace(whole, 130, charToRaw("*"))
  expect_equal(card(quietly(read_swm_dbf(as_file(deleted)))$neighbours), c(1, 2, 2, 2))
})
