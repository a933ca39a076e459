test_that("constants and lags match spdep", {
  needs("spdep")
  for (map in test_maps()) {
    for (adjust in c(TRUE, FALSE)) {
      expect_equal(spweights.constants(map$listw, TRUE, adjust), spdep::spweights.constants(map$listw, TRUE, adjust))
    }
    expect_equal(Szero(map$listw), spdep::Szero(map$listw))
  }
})
