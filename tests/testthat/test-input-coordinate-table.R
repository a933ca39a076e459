test_that("integer64 values are numbers wherever numbers are taken", {
  needs("bit64")
  values <- c(0, 1, -1, 2^31, -2^31, 2^32 + 5, -2^52 + 3, NA)
  expect_identical(plain_numbers(bit64::as.integer64(values)), values)
  plain <- data.frame(x = round(nc$east), y = round(nc$north), z = nc$births74)
  wide <- list2DF(lapply(plain, bit64::as.integer64))
  expect_equal(links(dnearneigh(wide[1:2], 0, wide$x[1])), links(dnearneigh(plain[1:2], 0, plain$x[1])))
  expect_equal(semivariogram(z ~ x, wide, ~ x + y), semivariogram(z ~ x, plain, ~ x + y))
  expect_same_test(moran.test(wide$z, nc_lw), moran.test(plain$z, nc_lw))
  expect_equal(joincount.multi(wide$z %% 3L, nc_lw), joincount.multi(plain$z %% 3, nc_lw))
})

test_that("labels may follow the coordinates", {
  table <- data.frame(nc_xy, county = nc$name, births = nc$births74)
  expect_warning(found <- knearneigh(table, 3), class = "spautocor_warning_columns")
  expect_equal(found$nn, knearneigh(nc_xy, 3)$nn)
})

test_that("a text cell among coordinates is named by column and row", {
  table <- data.frame(x = 1:5, y = c("1", "2", "n/a", "4", "5"), z = c(3, 1, 4, 1, 5))
  expect_messages(
    knearneigh(table[1:2]),
    knearneigh(table[c(1, 3, 2)]),
    knearneigh(as.matrix(table[-3, ])),
    semivariogram(z ~ 1, table, ~ x + y),
    knearneigh(data.frame(x = 1:3, when = Sys.Date() + 1:3))
  )
})
