field <- simulated_field(60, 0.2, 0.1, 1)
places <- data.frame(x = scatter(11, 2)[, 1], y = scatter(11, 2)[, 2])
usual <- variogram_model(1, "Exp", 0.2, 0.1)
krige_field <- function(data = field, newdata = places, model = usual, ..., formula = z ~ 1) {
  kriging(formula, data, newdata, model, ~ x + y, ...)
}

test_that("kriging matches gstat on the Meuse data", {
  needs("gstat")
  soil <- sample_data("meuse", "sp")$meuse
  cells <- sample_data("meuse.grid", "sp")$meuse.grid[seq(1, 3103, 150), ]
  compare <- function(formula, model, ...) {
    theirs <- gstat::krige(formula, ~ x + y, soil, cells, model, ..., debug.level = 0)
    ours <- quietly(kriging(formula, soil, cells, model, ~ x + y, ...))
    expect_equal(predictions(ours), predictions(theirs), tolerance = 1e-6)
  }
  model <- variogram_model(0.55, "Sph", 900, 0.05)
  for (near in list(list(), list(nmax = 21), list(maxdist = 400, nmin = 6))) {
    run <- function(formula, ..., fit = model) do.call(compare, c(list(formula, fit, ...), near))
    run(log(zinc) ~ 1)
    run(log(zinc) ~ sqrt(dist))
    run(log(zinc) ~ sqrt(dist), beta = c(7, -2.5))
    run(log(zinc) ~ 1, block = c(40, 70))
    run(log(zinc) ~ 1, beta = 6, block = expand.grid(x = c(-20, 0, 30), y = c(-9, 9)))
    run(log(zinc) ~ 1, fit = variogram_model(0.001, "Pow", 1.2, 0.05, anis = c(40, 0.3)))
    run(log(zinc) ~ 1, fit = model + variogram_model(0.2, "Exp", 300, anis = c(130, 0.5)))
  }
  compare(log(zinc) ~ 1, model, beta = 6, maxdist = 60)
  for (shape in c("Exp", "Gau", "Mat", "Ste", "Exc", "Cir", "Pen", "Bes", "Hol", "Wav")) {
    compare(log(zinc) ~ ffreq, variogram_model(0.5, shape, 400, 0.1, kappa = 1.3))
  }
})

test_that("kriging matches gstat on the Jura data, and in three dimensions", {
  needs("gstat")
  jura <- sample_data("jura", "gstat")
  fit <- fit_variogram(semivariogram(Ni ~ Rock, jura$jura.pred, ~ Xloc + Yloc), "Sph")
  expect_equal(
    predictions(kriging(Ni ~ Rock, jura$jura.pred, jura$jura.val, fit, ~ Xloc + Yloc)),
    predictions(gstat::krige(Ni ~ Rock, ~ Xloc + Yloc, jura$jura.pred, jura$jura.val, fit, debug.level = 0))
  )
  solid <- data.frame(scatter(70, 3, 3), z = noise(70))
  tilted <- variogram_model(1, "Exp", 0.5, 0.1, anis = c(30, 20, 10, 0.4, 0.2))
  for (option in list(list(), list(nmax = 9), list(block = c(0.1, 0.2, 0.3)))) {
    theirs <- c(list(z ~ 1, ~ X1 + X2 + X3, solid[-(1:5), ], solid[1:5, ], tilted, debug.level = 0), option)
    ours <- c(list(z ~ 1, solid[-(1:5), ], solid[1:5, ], tilted, ~ X1 + X2 + X3), option)
    expect_equal(predictions(do.call(kriging, ours)), predictions(do.call(gstat::krige, theirs)), tolerance = 1e-6)
  }
})

test_that("every shape and smoothness solves the bordered system", {
  distances <- as.matrix(dist(rbind(field[1:2], places)))
  design <- cbind(1, c(field$x, places$x))
  smooth <- lapply(c(0.01, 0.3, 1, 1.5, 2.5, 7, 50), function(kappa) variogram_model(1, "Mat", 0.03, 0.01, kappa))
  others <- list(variogram_model(1, "Lin", 0), variogram_model(1, "Nug"), variogram_model(1e9, "Exp", 1e9))
  for (model in c(smooth, others)) {
    for (nmax in c(Inf, 13)) {
      wanted <- bordered_kriging(
        distances[1:60, 1:60], distances[1:60, -(1:60)], field$z, design[1:60, ], design[-(1:60), ], model, nmax
      )
      expect_equal(predictions(krige_field(model = model, nmax = nmax, formula = z ~ x)), wanted, tolerance = 1e-8)
    }
  }
  series <- data.frame(t = c(1:9, 12, 17), z = noise(11))
  for (model in list(variogram_model(1, "Per", 7, 0.2), variogram_model(1, "Lin", 4))) {
    apart <- function(to) abs(outer(series$t, to, "-"))
    wanted <- bordered_kriging(apart(series$t), apart(10.5), series$z, matrix(1, 11), matrix(1), model)
    expect_equal(predictions(kriging(z ~ 1, series, data.frame(t = 10.5), model, ~t)), wanted)
  }
})

test_that("lon/lat distances are those of the ellipsoid, wherever the date line falls", {
  for (span in c(2, 150)) {
    degrees <- cbind(x = 179 + span * c(field$x, places$x), y = span * (c(field$y, places$y) - 0.5))
    degrees[, 1] <- (degrees[, 1] + 180) %% 360 - 180
    apart <- matrix(0, 71, 71)
    everyone <- dnearneigh(degrees, 0, 3e4, longlat = TRUE)
    apart[cbind(rep(1:71, each = 70), unlist(everyone))] <- unlist(nbdists(everyone, degrees, longlat = TRUE))
    model <- variogram_model(1, "Exp", 20 * span, 0.1)
    for (nmax in c(Inf, 7)) {
      found <- krige_field(data.frame(degrees[1:60, ], z = field$z), degrees[-(1:60), ], model, nmax, longlat = TRUE)
      ones <- matrix(1, 60)
      wanted <- bordered_kriging(apart[1:60, 1:60], apart[1:60, -(1:60)], field$z, ones, ones, model, nmax)
      expect_equal(predictions(found), wanted)
    }
  }
  # Near the equator a small map in degrees is a plane in kilometres.
  in_degrees <- function(table) transform(table, x = x / 111.3195, y = y / 110.574)
  on_globe <- krige_field(in_degrees(field), in_degrees(places), block = c(0.1, 0.3), longlat = TRUE)
  expect_equal(predictions(on_globe), predictions(krige_field(block = c(0.1, 0.3))), tolerance = 0.01)
})

test_that("95% prediction intervals cover 93% to 97%, under the true model and under a fitted one", {
  xy <- scatter(600, 4)
  fields <- stretched_fields(xy, 0.1, 0, 1, 12, 5) + noise(600 * 12, 6) / 2
  cover <- function(...) {
    mean(apply(fields, 2, function(z) {
      table <- data.frame(x = xy[, 1], y = xy[, 2], z)
      found <- quietly(krige_field(table[1:350, ], table[-(1:350), ], ...))
      abs(found$var1.pred - z[-(1:350)]) <= qnorm(0.975) * sqrt(found$var1.var)
    }))
  }
  truth <- variogram_model(1, "Exp", 0.1, 0.25)
  expect_lte(max(abs(c(cover(truth), cover(truth, nmax = 20), cover(NULL)) - 0.95)), 0.02)
})

test_that("results do not depend on units, origins, threads or the order of targets", {
  many <- data.frame(x = scatter(700, 2)[, 1], y = scatter(700, 2)[, 2])
  far <- function(table) transform(table, x = 5e6 + 100 * x, y = 5e6 + 100 * y)
  for (nmax in c(Inf, 25)) {
    run <- function(...) predictions(krige_field(..., nmax = nmax, formula = z ~ x + y))
    found <- with_threads(1, run(field, many))
    expect_identical(with_threads(3, run(field, many)), found)
    expect_equal(run(field, many[700:1, ])[700:1, ], found)
    moved <- run(transform(far(field), z = z * 1e-9), far(many), variogram_model(1e-18, "Exp", 20, 1e-19))
    expect_equal(moved * rep(c(1e9, 1e18), each = 700), found, tolerance = 1e-7)
    shifted <- krige_field(transform(field, z = z + 3 * x), many, nmax = nmax, formula = z ~ x + y + offset(3 * x))
    expect_equal(shifted$var1.pred - 3 * many$x, found[, 1])
  }
})

test_that("a future plan gives the same bits", {
  needs("future")
  skip_if_not(future::supportsMulticore())
  many <- data.frame(x = scatter(700, 2)[, 1], y = scatter(700, 2)[, 2])
  run <- function() list(krige_field(field, many), krige_field(field, many, nmax = 9))
  alone <- run()
  old <- future::plan(future::multicore, workers = 2)
  withr::defer(future::plan(old))
  expect_identical(run(), alone)
})

test_that("a site is reproduced, and repeated sites are separate measurements", {
  twice <- rbind(field, transform(field[1, ], z = z + 1))
  apart <- transform(twice, x = x + c(rep(0, 60), 1e-11))
  for (nmax in c(Inf, 10)) {
    expect_equal(predictions(krige_field(field, field[1:9, ], nmax = nmax)), cbind(field$z[1:9], 0))
    expect_equal(
      predictions(krige_field(twice, rbind(field[1, 1:2], places), nmax = nmax)),
      predictions(krige_field(apart, rbind(field[1, 1:2] + 1e-10, places), nmax = nmax))
    )
  }
  expect_equal(attr(quietly(krige_field(twice, model = NULL)), "model")$psill[1], 0.5)
})

test_that("a target whose trend is unknown gets NA, and the others are unharmed", {
  classed <- transform(field, side = ifelse(x < 0.5, "west", "east"))
  ends <- data.frame(x = 0.02, y = 0.5, side = c("west", "east", NA))
  expect_warning(
    found <- suppressMessages(krige_field(classed, ends, nmax = 6, formula = z ~ side)),
    class = "spautocor_warning_unknown_trend"
  )
  expect_equal(predictions(found), rbind(predictions(krige_field(classed, ends[1, ], nmax = 6)), NA, NA))
  expect_equal(krige_field(formula = z ~ x + I(2 * x))$var1.pred, krige_field(formula = z ~ x)$var1.pred)
  expect_true(all(is.na(quietly(krige_field(newdata = transform(places, x = NA_real_)))$var1.pred)))
})

test_that("with no model, the one that is fitted is named and kept", {
  expect_message(found <- krige_field(model = NULL), "nugget", class = "spautocor_message_model")
  expect_equal(attr(found, "model"), fit_variogram(semivariogram(z ~ 1, field, ~ x + y), c("Exp", "Sph")))
  expect_equal(found, krige_field(model = attr(found, "model")))
})

test_that("each problem has a message that names it", {
  crowd <- data.frame(x = 1:10001, y = 0, z = noise(10001))
  expect_messages(
    krige_field(rbind(field, field[7, ]), model = variogram_model(1, "Exp", 0.2)),
    krige_field(model = variogram_model(1, "Gau", 50)),
    krige_field(model = variogram_model(1, "Gau", 50), nmax = 20),
    krige_field(maxdist = 0.1, nmin = 3),
    krige_field(crowd),
    krige_field(crowd, maxdist = 5000),
    krige_field(model = variogram_model(1, "Pow", 1), beta = 0),
    krige_field(model = variogram_model(-1, "Exp", 1)),
    krige_field(model = variogram_model(1, "Exp", 1, anis = c(10, 0.5)), longlat = TRUE),
    krige_field(newdata = transform(places, y = y + 100 * (x > 0.9)), longlat = TRUE),
    krige_field(newdata = transform(places, y = replace(y, 4, NA))),
    krige_field(newdata = places["x"]),
    krige_field(newdata = scatter(4, 1, 3)),
    krige_field(transform(field, w = y), formula = z ~ w),
    krige_field(formula = cbind(z, x) ~ 1),
    krige_field(field[1:3, ], model = NULL),
    krige_field(model = NULL),
    krige_field(nmax = 3, nmin = 4),
    krige_field(block = c(1, -1)),
    kriging(z ~ 1, ~ x + y, field, places)
  )
})
