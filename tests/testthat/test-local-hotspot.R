test_that("classes and adjusted p-values match spdep", {
  needs("spdep")
  result <- localmoran(nc$nonwhite, nc_lw)
  for (type in c("mean", "median", "pysal")) {
    run <- function(classify) quietly(classify(result, "Pr(z != E(Ii))", 0.05, quadrant.type = type))
    expect_equal(run(hotspot), run(spdep:::hotspot.localmoran))
  }
  for (method in setdiff(p.adjust.methods, "hommel")) {
    expect_equal(p.adjustSP(result[, 5], nc_nb, method), spdep::p.adjustSP(result[, 5], nc_nb, method))
  }
})

test_that("every local result is classified, by its counted p-value if it has one", {
  withr::local_seed(1)
  for (result in list(
    localmoran_perm(nc$nonwhite, nc_lw),
    localG_perm(nc$nonwhite, nc_lw),
    localC_perm(nc$nonwhite, nc_lw)
  )) {
    expect_equal(!is.na(hotspot(result, cutoff = 0.05)), p.adjust(as.data.frame(result)$p_sim, "fdr") < 0.05)
  }
  expect_refusal(hotspot(result, "p"), "Pr(folded) Sim")
  expect_refusal(hotspot(localC(nc$rate, nc_lw)), "localC_perm")
})
