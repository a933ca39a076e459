test_that("GeoDa's table is read as spdep reads it", {
  needs("spdep")
  path <- system.file("etc/weights/us48.txt", package = "spdep")
  expect_equal(read.geoda(path), spdep::read.geoda(path))
  expect_equal(read.geoda(path, row.names = 1), spdep::read.geoda(path, row.names = 1))
})

test_that("every dress of a table reads alike", {
  clean <- "id,name,rate\n1,\"Pr\u00e9s, Les\",0.5\n2,O'Neil #2,12\n"
  wanted <- data.frame(id = 1:2, name = c("Pr\u00e9s, Les", "O'Neil #2"), rate = c(0.5, 12))
  files <- list(
    clean, paste0("\ufeff", gsub("\n", "\r\n", clean)), gsub("\n", "\r", clean), paste0("2,3\n", clean, ",,\n\n"),
    gsub(",(\\S)", "\t\\1", clean), sub(".", ",", gsub(",(\\S)", ";\\1", clean), fixed = TRUE),
    iconv(clean, "UTF-8", "UTF-16LE", toRaw = TRUE)[[1]]
  )
  for (text in files) expect_equal(read.geoda(as_file(text)), wanted)
  expect_equal(read.geoda(as_file(paste0("2,3\n", clean)), skip = 1), wanted)
  expect_equal(read.geoda(as_file(iconv(clean, "UTF-8", "latin1", toRaw = TRUE)[[1]]), encoding = "latin1"), wanted)
})

test_that("a broken table is refused with its line and cause", {
  refused <- function(text, ...) expect_refusal(read.geoda(as_file(text)), ...)
  refused("a,b\n1,2\n\n3\n", "line 4", "1 field")
  refused("a,b\n1,2\n3,4,5\n", "line 3", "3 fields")
  refused("a,b\n1,\"x\n3,4\n", "line 2", "never closed")
  refused("3,2\na,b\n1,2\n", "line 1", "cut off")
  refused("Crime\na,b\n1,2\n", "line 2", "skip")
  refused("Crime,,\na,b,c\n1,2,3\n", "line 1", "skip")
  refused("", "no table")
})

test_that("a cell that turns numbers into text is named", {
  expect_warning(read.geoda(as_file("a,b\nx,1\ny,N/A\nz,2.5\n")), "`b`.*row 2.*N/A")
  expect_warning(read.geoda(as_file("a;b\nx;1,5\ny;2,5\nz;1.900,5\n")), "`b`.*row 3")
})
