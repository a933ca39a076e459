test_that("settings act, and setters give back the old value", {
  island <- quietly(droplinks(nc_nb, 1))
  expect_false(set.ZeroPolicyOption(TRUE))
  withr::defer(set.ZeroPolicyOption(FALSE))
  expect_true(get.ZeroPolicyOption() && attr(nb2listw(island), "zero.policy"))
  set.SubgraphOption(FALSE)
  withr::defer(set.SubgraphOption(TRUE))
  expect_silent(knn2nb(knearneigh(nc_xy, 1)))
  set.coresOption(3L)
  withr::defer(set.coresOption(NULL))
  expect_equal(thread_count(), 3)
  expect_refusal(set.spChkOption("yes"), "TRUE or FALSE")
})

test_that("a script runs with both packages attached, in either order", {
  needs("spdep")
  for (order in list(c("spdep", "spautocor"), c("spautocor", "spdep"))) {
    printed <- in_new_r(bquote({
      for (package in .(order)) library(package, character.only = TRUE)
      nc <- spautocor::nc_sids()
      ours <- spautocor::nb2listw(spautocor::poly2nb(nc))
      theirs <- spdep::nb2listw(spdep::poly2nb(nc))
      capture.output(print(ours), summary(theirs), subset(ours, nc$east < 300))
      hotspot(spautocor::localmoran(nc$sids74, theirs), "Pr(z != E(Ii))")
      tests <- list(
        spdep::moran.test(nc$sids74, ours),
        spautocor::moran.test(nc$sids74, theirs),
        moran.test(nc$sids74, ours)
      )
      cat("\n", round(sapply(tests, function(test) test$estimate[[1]]), 8), "\n")
    }))
    expect_equal(
      scan(text = tail(printed, 1), quiet = TRUE),
      rep(moran.test(nc$sids74, nc_lw)$estimate[[1]], 3),
      tolerance = 1e-6
    )
  }
})
