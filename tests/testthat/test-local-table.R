test_that("results bind onto a map with plain names, dropped rows included", {
  needs("sf")
  x <- replace(nc$rate, 3, NA)
  binary <- nb2listw(nc_nb, style = "B")
  for (action in c(na.omit, na.exclude)) {
    results <- list(
      localmoran_perm(x, nc_lw, 9, na.action = action), localG(x, nb2listw(include.self(nc_nb)), na.action = action),
      localC_perm(x, nc_lw, 9, na.action = action), local_joincount_uni(x > 3, "TRUE", binary, na.action = action),
      localmoran_bv(x, nc$nonwhite, nc_lw, na.action = action)
    )
    for (result in results) {
      frame <- as.data.frame(result)
      expect_equal(names(frame), make.names(names(frame), unique = TRUE))
      expect_equal(which(is.na(frame[[1]])), 3)
      expect_s3_class(cbind(nc, frame), "sf")
    }
  }
})

test_that("data.frame() still gives the columns that spdep's objects give", {
  expect_equal(ncol(data.frame(localmoran(nc$rate, nc_lw))), 5)
  expect_named(data.frame(c = localC_perm(nc$rate, nc_lw, 9)), "c")
})
