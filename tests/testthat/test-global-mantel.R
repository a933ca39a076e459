test_that("Mantel's test reproduces spdep draw for draw", {
  needs("spdep")
  for (type in c("moran", "geary", "sokal")) {
    run <- function(test) replay(test(nc$rate, nb2listw(knn2nb(knearneigh(nc_xy, 4))), 49, type, alternative = "less"))
    expect_same_test(
      run(sp.mantel.mc),
      run(spdep::sp.mantel.mc),
      c("statistic", "parameter", "p.value", "res", "estimate")
    )
  }
})
