field <- simulated_field(80, 0.2, 0.1, 1)
model <- variogram_model(1, "Exp", 0.2, 0.1)

test_that("cross-validation matches gstat on the Meuse and Jura data", {
  needs("gstat")
  columns <- c("var1.pred", "var1.var", "observed", "residual", "zscore", "fold")
  compare <- function(formula, locations, data, fit, ...) {
    theirs <- gstat::krige.cv(formula, locations, data, model = fit, ..., verbose = FALSE, debug.level = 0)
    expect_equal(as.list(kriging_cv(formula, data, fit, locations, ...))[columns], as.list(theirs)[columns])
  }
  soil <- sample_data("meuse", "sp")$meuse
  compare(log(zinc) ~ sqrt(dist), ~ x + y, soil[1:25, ], variogram_model(0.2, "Sph", 800, 0.05))
  compare(log(zinc) ~ 1, ~ x + y, soil, variogram_model(0.6, "Exp", 400, 0.05), nmax = 15, nfold = rep_len(1:4, 155))
  jura <- sample_data("jura", "gstat")$jura.pred
  compare(Ni ~ Landuse, ~ Xloc + Yloc, jura, variogram_model(70, "Sph", 1.3, 11), nfold = rep_len(1:3, 259))
})

test_that("every fold is kriged from the others", {
  # A class that one site has, and one that lies in a single fold.
  field$class <- rep(c("lone", "rare", "common"), c(1, 2, 77))
  twice <- rbind(field, transform(field[9, ], z = 0))
  by_hand <- function(data, fold, ...) {
    found <- matrix(NA_real_, nrow(data), 2)
    for (rows in split(seq_along(fold), fold)) {
      known <- rows[data$class[rows] %in% data$class[-rows]]
      targets <- transform(data[known, ], x = x + 1e-12)
      formula <- z ~ I(class == "lone") + I(class == "rare")
      if (length(known) == 0) next
      found[known, ] <- predictions(kriging(formula, data[-rows, ], targets, model, ~ x + y, ...))
    }
    found
  }
  for (fold in list(c(1:20, rep(21:23, length.out = 61)), c("b", "a", "a", letters[rep_len(1:5, 78)]))) {
    for (nmax in c(Inf, 12)) {
      found <- quietly(kriging_cv(z ~ class, twice, model, ~ x + y, nmax = nmax, nfold = fold))
      expect_equal(predictions(found), quietly(by_hand(twice, fold, nmax = nmax)))
    }
  }
})

test_that("leaving out one site is the same from one factorisation as from many", {
  large <- simulated_field(300, 0.2, 0.1, 2)
  for (option in list(list(model = variogram_model(1, "Pow", 1)), list(model = model, beta = 1))) {
    run <- function(data, ...) do.call(kriging_cv, c(list(z ~ 1, data, locations = ~ x + y, ...), option))
    expect_equal(run(field), run(field, maxdist = 9))
    last <- do.call(kriging, c(list(z ~ 1, large[-290, ], large[290, ], locations = ~ x + y), option))
    expect_equal(predictions(run(large)[290, ]), predictions(last))
  }
})

test_that("random folds are even and follow the seed, and rows keep their names", {
  gappy <- transform(field, z = replace(z, 2, NA))
  run <- function(seed) withr::with_seed(seed, quietly(kriging_cv(z ~ 1, gappy, model, ~ x + y, nfold = 5)))
  expect_equal(run(1), run(1))
  expect_false(identical(run(1)$fold, run(2)$fold))
  expect_equal(range(table(run(1)$fold)), c(15, 16))
  expect_equal(row.names(run(1)), row.names(field)[-2])
  needs("sf")
  layer <- quietly(kriging_cv(z ~ 1, sf::st_as_sf(gappy, coords = 1:2), model, nfold = rep_len(1:4, 80)))
  expect_equal(unname(sf::st_coordinates(layer)[, 1]), field$x[-2])
  expect_equal(layer$fold, rep_len(1:4, 80)[-2])
})

test_that("the summary says whether the variances can be believed", {
  sum_up <- function(factor) {
    summary(kriging_cv(z ~ 1, field, variogram_model(factor, "Exp", 0.2, factor / 10), ~ x + y))
  }
  checked <- kriging_cv(z ~ 1, field, model, ~ x + y)
  expect_equal(
    unlist(sum_up(1)[c("bias", "rmse", "msz")]),
    with(checked, c(bias = mean(residual), rmse = sqrt(mean(residual^2)), msz = mean(residual^2 / var1.var)))
  )
  expect_snapshot_output(for (factor in c(1.5, 0.3, 5)) print(sum_up(factor)))
  expect_s3_class(summary(checked["residual"]), "table")
  expect_messages(
    kriging_cv(z ~ 1, field, model, ~ x + y, nfold = 1:3),
    kriging_cv(z ~ 1, field, model, ~ x + y, nfold = rep(1, 80)),
    kriging_cv(z ~ 1, field, model, ~ x + y, nfold = c(NA, 2:80)),
    summary(kriging_cv(z ~ 1, field, model, ~ x + y, maxdist = 1e-6))
  )
})
