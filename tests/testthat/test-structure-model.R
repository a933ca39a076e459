test_that("models and their lines match gstat", {
  needs("gstat")
  cases <- list(c("Exp", 3), c("Sph", 3), c("Gau", 3), c("Lin", 3), c("Lin", 0), c("Pow", 1.5), c("Mat", 3))
  for (case in cases) {
    for (kappa in c(0.3, 1.5, 2.5, 4)) {
      ours <- variogram_model(2, case[1], as.double(case[2]), 0.5, kappa) + variogram_model(1, "Exp", 0.2)
      theirs <- gstat::vgm(1, "Exp", 0.2, add.to = gstat::vgm(2, case[1], as.double(case[2]), 0.5, kappa = kappa))
      expect_equal(ours, theirs, ignore_attr = "class")
      expect_equal(variogram_line(ours, 9, 20), gstat::variogramLine(theirs, 9, 20))
    }
  }
  model <- variogram_model(2, "spherical", 3, 0.5)
  expect_equal(
    variogram_line(model, dist_vector = 0:4, covariance = TRUE),
    gstat::variogramLine(model, dist_vector = 0:4, covariance = TRUE)
  )
})

test_that("printing gives the nugget, the sill and the practical range", {
  expect_output(print(variogram_model(2, "Exp", 10, 0.5)), "Nugget 0.5, sill 2.5, practical range 29.96")
  expect_output(print(variogram_model(2, "Pow", 1)), "sill none")
  expect_refusal(variogram_model(1, "Pow", 3), "range")
  expect_refusal(variogram_line(variogram_model("Exp"), 1), "fit_variogram")
})

test_that("the other shapes of gstat match it", {
  needs("gstat")
  for (shape in c("Ste", "Exc", "Cir", "Pen", "Bes", "Hol", "Wav", "Per")) {
    theirs <- gstat::vgm(2, shape, 3, 0.5, kappa = 1.3)
    expect_equal(variogram_model(2, shape, 3, 0.5, kappa = 1.3), theirs, ignore_attr = "class")
    expect_equal(variogram_line(theirs, 20, 30), gstat::variogramLine(theirs, 20, 30))
  }
  expect_output(print(variogram_model(1, "Wav", 1)), "practical range 0.9522")
})
