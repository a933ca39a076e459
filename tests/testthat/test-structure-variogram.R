bins <- function(v) lapply(unclass(v)[c("np", "dist", "gamma", "dir.hor", "dir.ver")], as.numeric)

test_that("variograms match gstat under every option", {
  needs("gstat")
  soil <- meuse_points()
  options <- list(
    list(), list(cressie = TRUE), list(cutoff = 1000, width = 130), list(boundaries = c(100, 300, 900)),
    list(alpha = 45 * 0:3), list(alpha = 30, tol.hor = 10), list(covariogram = TRUE), list(PR = TRUE)
  )
  for (option in options) {
    for (formula in c(log(zinc) ~ 1, log(zinc) ~ sqrt(dist) + ffreq)) {
      run <- function(estimate) bins(do.call(estimate, c(list(formula, soil), option)))
      expect_equal(run(semivariogram), run(gstat::variogram))
    }
  }
})

test_that("cross-variograms and the cloud match gstat", {
  needs("gstat")
  soil <- meuse_points()
  both <- gstat::gstat(gstat::gstat(NULL, "zinc", zinc ~ dist, soil), "lead", lead ~ dist, soil)
  for (option in list(
    list(),
    list(alpha = c(0, 90)),
    list(covariogram = TRUE),
    list(covariogram = TRUE, alpha = 30, tol.hor = 20)
  )) {
    ours <- do.call(semivariogram, c(list(cbind(zinc, lead) ~ dist, soil), option))
    theirs <- do.call(gstat::variogram, c(list(both), option))
    expect_equal(c(bins(ours), list(ours$id)), c(bins(theirs), list(theirs$id)))
  }
  expect_equal(bins(semivariogram(zinc ~ 1, soil, cloud = TRUE)), bins(gstat::variogram(zinc ~ 1, soil, cloud = TRUE)))
})

test_that("lattices, three dimensions and lon/lat match gstat", {
  needs("gstat", "sf")
  lattice <- cbind(expand.grid(x = 1:12 / 10, y = 1:12 / 10, h = 1:2 / 10), z = noise(288))
  for (option in list(list(cutoff = 0.7, width = 0.1), list(alpha = c(0, 90)), list(tol.ver = 20))) {
    run <- function(estimate) bins(do.call(estimate, c(list(z ~ 1, ~ x + y + h, lattice), option)))
    expect_equal(run(semivariogram), run(gstat::variogram))
  }
  seats <- sf::st_as_sf(data.frame(lon = nc$lon, lat = nc$lat, z = nc$rate), coords = 1:2, crs = 4326)
  expect_equal(bins(semivariogram(z ~ 1, seats)), bins(quietly(gstat::variogram(z ~ 1, seats))), tolerance = 1e-6)
  expect_output(print(semivariogram(z ~ 1, seats)), "km")
})

test_that("a dip does not depend on the order of the rows", {
  stairs <- data.frame(x = 0, y = 1:9, h = 1:9, z = noise(9))[c(5, 1, 9, 2, 8, 3, 7, 4, 6), ]
  pairs <- function(beta) semivariogram(z ~ 1, stairs, ~ x + y + h, 99, 99, tol.hor = 10, beta = beta, tol.ver = 10)
  expect_equal(pairs(c(45, -45))[c("np", "dir.ver")], data.frame(np = 36, dir.ver = 45), ignore_attr = TRUE)
})

test_that("the correlogram is the covariogram over the variance, and the envelope holds noise", {
  run <- function(...) semivariogram(rate ~ 1, nc, ~ east + north, ...)
  covariances <- run(covariogram = TRUE)$gamma
  expect_equal(run(correlogram = TRUE)$gamma, covariances / covariances[16])
  shuffled <- replay(replicate(19, semivariogram(sample(rate) ~ 1, nc, ~ east + north, cressie = TRUE)$gamma))
  expect_equal(replay(run(nsim = 19, cressie = TRUE))$envelope.high, apply(shuffled, 1, max))
})

test_that("bad input gets a clear answer", {
  field <- simulated_field(30, 0.1, 0.1, 1)
  run <- function(data, ...) semivariogram(z ~ 1, data, ~ x + y, ...)
  expect_message(cloud <- run(transform(field, x = replace(x, 1, NA)), cloud = TRUE), "row 1")
  expect_equal(cloud$gamma, (field$z[cloud$left] - field$z[cloud$right])^2 / 2)
  expect_refusal(run(field[1:2, ]), "At least 3")
  expect_refusal(run(field, cutoff = 1e-9), "cutoff")
  expect_refusal(run(transform(field, z = 0.1)), "constant")
  expect_refusal(run(transform(field, z = replace(z, 4, Inf))), "row 4")
  expect_refusal(semivariogram(z ~ 1, field), "locations")
  expect_refusal(run(field, dX = 1), "dX")
  expect_refusal(run(data.frame(x = noise(30000), y = 0, z = 1:30000), cloud = TRUE), "cloud")
})
