test_that("the readers and writers say what is wrong, and what to do", {
  withr::local_dir(withr::local_tempdir())
  saved <- function(text) {
    writeBin(if (is.raw(text)) text else charToRaw(text), "weights")
    "weights"
  }
  write.swmdbf(grid(2), "table.dbf", "ID", c(1, 2, 3, 4))
  write.swmdbf(grid(2), "wide.dbf", "ID", c(1, 2, 3, 4e8))
  expect_messages(
    read.gal(saved("")),
    read.gal(saved("2\n1 1\n7\n2 0\n")),
    read.gal(saved("2\n1 0\n1 0\n")),
    read.gal(saved("3\n1 1\n2\n2 2\n1\n")),
    read.gal(saved("1\n1 0\n"), region.id = 1:2),
    read.gal(saved(as.raw(c(0x31, 0x0a, 0xe9)))),
    read.gal(saved(swm_bytes(1:2, list(2, 1), list(1, 1)))),
    read.gal("table.dbf"),
    read.gwt2nb(saved("2\n1 2 0,5\n")),
    read.gwt2nb(saved("2\n1 2 1\n1 2 1\n")),
    read.gwt2nb(saved("2\n1 2 1\n")),
    read.gwt2nb(saved("3\na b 1\n"), override.id = TRUE),
    read.dat2listw(saved("7 9 1\n9 7 1\n")),
    read.dat2listw(saved("a b 1\n")),
    read.geoda(saved("a,b\n1,2\n3\n")),
    read.geoda(saved("a\n1\n")),
    read_swm("table.dbf"),
    read_swm(saved(swm_bytes(1:2, list(2, 1), list(1, 1))), region.id = 2:3),
    read_swm_dbf("table.dbf"),
    read_swm_dbf("wide.dbf"),
    write.swmdbf(grid(2), "new.dbf", "ID"),
    write.swmdbf(grid(2), "new.dbf", "A_LONG_FIELD_NAME", NULL),
    write.nb.gal(dnearneigh(cbind(1:2, 0), 0, 1, c("a", "b c")), "new.gal", oldstyle = FALSE)
  )
})
