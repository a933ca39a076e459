test_that("predictions and their errors are those of universal kriging", {
  field <- transform(simulated_field(130, 0.15, 0.2, 1), side = cut(x, 3), known = y^2)
  old <- field[1:120, ]
  new <- field[121:130, ]
  fit <- spatial_gls(z ~ side + offset(known), old, variogram_model(1, "Exp", 0.15, 0.2), ~ x + y)
  covariance <- exp(-as.matrix(dist(field[1:2])) / 0.15) + diag(0.2, 130)
  design <- model.matrix(~side, field)
  system <- rbind(cbind(covariance[1:120, 1:120], design[1:120, ]), cbind(t(design[1:120, ]), diag(0, 3)))
  right <- rbind(covariance[1:120, 121:130], t(design[121:130, ]))
  solved <- solve(system, right)
  wanted <- list(
    fit = drop((old$z - old$known) %*% solved[1:120, ]) + new$known, se.fit = sqrt(1.2 - colSums(solved * right))
  )
  expect_equal(predict(fit, new, se.fit = TRUE), wanted)
  expect_equal(predict(fit, new, se.fit = TRUE, nmax = 119), wanted, tolerance = 1e-3)
  expect_equal(predict(update(fit, neighbours = 30), new, se.fit = TRUE), wanted, tolerance = 0.01)
  expect_equal(predict(fit, new, interval = "prediction")[, "upr"], wanted$fit + qt(0.975, 117) * wanted$se.fit)
  expect_equal(predict(fit), fitted(fit))
  new$side[2] <- new$x[3] <- NA
  expect_equal(predict(fit, new, nmax = 119), replace(wanted$fit, 2:3, NA), tolerance = 1e-3)
})

test_that("sf targets are kriged as by kriging(), and another CRS is refused", {
  soil <- sf::st_set_crs(meuse_points(), 28992)
  fit <- spatial_gls(log(zinc) ~ sqrt(dist), soil[-(1:9), ])
  wanted <- kriging(log(zinc) ~ sqrt(dist), soil[-(1:9), ], soil[1:9, ], fit$variogram)
  expect_equal(unname(predict(fit, soil[1:9, ])), wanted$var1.pred)
  expect_refusal(predict(fit, sf::st_transform(soil, 4326)), "coordinate reference systems")
  expect_refusal(predict(fit, soil["zinc"]), "dist")
  expect_refusal(predict(fit, se.fit = TRUE), "newdata")
})
