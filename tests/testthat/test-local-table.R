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
      plain <- head(names(frame), match("cluster", names(frame)))
      expect_equal(plain, make.names(plain, unique = TRUE))
      expect_equal(which(is.na(frame[[1]])), 3)
      expect_s3_class(cbind(nc, frame), "sf")
    }
  }
})

test_that("data.frame() still gives the columns that spdep's objects give", {
  expect_equal(ncol(data.frame(localmoran(nc$rate, nc_lw))), 5)
  expect_named(data.frame(c = localC_perm(nc$rate, nc_lw, 9)), "c")
})

test_that("tables answer to spdep's column names too, and tidy ones do not repeat them", {
  binary <- nb2listw(nc_nb, style = "B")
  for (result in list(localmoran_perm(nc$rate, nc_lw, 9), local_joincount_uni(nc$rate > 3, "TRUE", binary))) {
    frame <- as.data.frame(result)
    for (name in colnames(result)) expect_equal(frame[[name]], unname(result[, name]))
    expect_equal(anyDuplicated(names(frame)), 0)
    expect_false(any(startsWith(names(tidy.localmoran(result)), "Pr")))
  }
  expect_named(
    as.data.frame(localmoran(nc$rate, nc_lw)),
    c("Ii", "E.Ii", "Var.Ii", "Z.Ii", "p_normal", "cluster", "Pr(z != E(Ii))")
  )
})

test_that("a column of local G or C keeps its class and its table", {
  result <- localG(nc$nonwhite, nc_lw)
  frame <- data.frame(g = result, c = localC_perm(nc$rate, nc_lw, 9))
  expect_s3_class(frame$c, "localC")
  expect_equal(quietly(hotspot(frame$g, cutoff = 0.05)), quietly(hotspot(result, cutoff = 0.05)))
  expect_output(print(head(frame)), "g +c")
})
