test_that("our methods print and tabulate spdep's results as its own do", {
  needs("spdep")
  skip_if_not_installed("spdep", "1.4")
  fit <- lm(rate ~ nonwhite, nc)
  same_as_spdep <- function(name, result) {
    printed <- function(method) capture.output(quietly(method(result)))
    expect_equal(printed(get(name)), printed(getExportedValue("spdep", name)))
  }
  global <- spdep::lm.morantest.sad(fit, nc_lw)
  expect_equal(summary.moransad(global), spdep::summary.moransad(global))
  same_as_spdep("print.moransad", global)
  same_as_spdep("print.summary.moransad", summary.moransad(global))
  same_as_spdep("print.moranex", spdep::lm.morantest.exact(fit, nc_lw))
  sad <- spdep::localmoran.sad(fit, 1:15, nc_nb)
  table <- spdep::summary.localmoransad(sad)
  table[["Pr. (N)"]] <- pmin(table[["Pr. (N)"]], 2 - table[["Pr. (N)"]])
  expect_equal(summary.localmoransad(sad), table)
  same_as_spdep("print.localmoransad", sad)
  same_as_spdep("print.summary.localmoransad", spdep::summary.localmoransad(sad))
  exact <- quietly(spdep::localmoran.exact(fit, 1:15, nc_nb))
  same_as_spdep("print.localmoranex", exact)
  theirs <- spdep::as.data.frame.localmoranex(exact)
  theirs[c("Minimum", "Maximum")] <- theirs[c("Maximum", "Minimum")]
  expect_equal(as.data.frame.localmoranex(exact), theirs)
  expect_equal(hotspot(theirs, "Pr. (exact)", 0.6), spdep:::hotspot.data.frame.localmoranex(theirs, "Pr. (exact)", 0.6))
})

test_that("hot spots follow their rows, and use true two-sided p-values", {
  result <- localmoran.sad(lm(rate ~ 1, nc), nb = nc_nb)
  table <- summary.localmoransad(result)
  classes <- function(obj, ...) hotspot(obj, ..., cutoff = 0.05, p.adjust = "none", droplevels = FALSE)
  expect_equal(which(!is.na(classes(table))), which(table[["Pr. (Sad)"]] < 0.05))
  expect_equal(classes(result), classes(table))
  expect_equal(classes(table[100:1, ]), rev(classes(table)))
  gappy <- summary.localmoransad(localmoran.sad(lm(replace(rate, 2, NA) ~ 1, nc), nb = nc_nb))
  expect_equal(classes(gappy[1:60, ]), classes(gappy)[1:60])
  exact <- localmoran.exact(lm(rate ~ 1, nc), nb = nc_nb)
  expect_equal(classes(as.data.frame.localmoranex(exact, row.names = 100:1)), classes(exact))
  expect_equal(which(!is.na(classes(table, "Pr. (N)"))), which(abs(table[["Stand. dev. (N)"]]) > qnorm(0.975)))
})

test_that("tidy tables have a row for each test", {
  fit <- lm(rate ~ 1, nc)
  nb <- poly2nb(nc, row.names = nc$name)
  table <- tidy.localmoransad(localmoran.sad(fit, nb = nb))
  expect_equal(table$region, nc$name)
  expect_equal(table$p_normal, tidy.localmoranex(localmoran.exact(fit, nb = nb))$p_normal)
  expect_equal(mean(table$estimate), tidy.moranex(lm.morantest.exact(fit, nc_lw))$estimate)
})

test_that("faults in results are named", {
  result <- localmoran.sad(lm(noise(9) ~ 1), nb = cell2nb(3, 3))
  expect_messages(
    hotspot(summary.localmoransad(result), cutoff = -1), hotspot(result, "Pr. (exact)"),
    hotspot(`attr<-`(result, "quadr", NULL))
  )
})
