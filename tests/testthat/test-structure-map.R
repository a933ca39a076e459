test_that("variogram maps match gstat cell by cell, with pairs on the edges of cells", {
  needs("gstat", "sp")
  lattice <- cbind(expand.grid(x = 1:9 / 2, y = 1:8 / 2), a = noise(72), b = noise(72, 2))[-c(4, 30), ]
  sp::coordinates(lattice) <- ~ x + y
  both <- gstat::gstat(gstat::gstat(NULL, "a", a ~ 1, lattice), "b", b ~ 1, lattice)
  for (cutoff in c(2, 2.5, 2.75)) {
    ours <- semivariogram(cbind(a, b) ~ 1, lattice, cutoff = cutoff, width = 1, map = TRUE)
    theirs <- as.data.frame(gstat::variogram(both, cutoff = cutoff, width = 1, map = TRUE)$map)
    for (id in c("a", "b", "a.b")) {
      wanted <- theirs[c("dx", "dy", paste0("np.", id), id)]
      expect_equal(as.list(ours[ours$id == id, 1:4]), as.list(wanted), ignore_attr = TRUE)
    }
  }
})

test_that("a map of covariances tells which variable leads", {
  series <- data.frame(x = 1:200, y = 0, a = noise(203)[4:203], b = noise(203)[1:200])
  map <- semivariogram(cbind(a, b) ~ 1, series, ~ x + y, cutoff = 5, width = 1, map = TRUE, correlogram = TRUE)
  cross <- map[map$id == "a.b", ]
  expect_equal(cross$dx[which(cross$gamma > 0.9)], 3)
})

test_that("a raster's map, variogram and correlogram are those of its cells", {
  heights <- replace(volcano[1:14, 1:11], c(3, 50), NA)
  cells <- na.omit(data.frame(x = c(col(heights)), y = c(15 - row(heights)), z = c(heights)))
  for (option in list(list(map = TRUE), list(alpha = c(0, 60)), list(map = TRUE, cressie = TRUE))) {
    run <- function(...) do.call(semivariogram, c(list(..., cutoff = 6, width = 2), option))
    expect_equal(run(heights), run(z ~ 1, cells, ~ x + y))
  }
  expect_equal(distance_correlogram(heights, nsim = 0)[1:5], distance_correlogram(cells$z, cells[1:2], nsim = 0)[1:5])
})

test_that("a lon/lat map is in kilometres", {
  field <- simulated_field(90, 0.2, 0.1, 1)
  run <- function(data, ...) semivariogram(z ~ 1, data, ~ x + y, cutoff = 0.6, width = 0.2, map = TRUE, ...)
  on_globe <- run(transform(field, x = (x / 111.3195 + 359.995) %% 360 - 180, y = y / 110.574), longlat = TRUE)
  expect_equal(on_globe$np, run(field)$np, tolerance = 0.02)
  expect_messages(
    run(field, nsim = 9),
    run(field, alpha = 45),
    semivariogram(z ~ 1, field, ~ x + y + z, map = TRUE),
    semivariogram(z ~ 1, field, ~ x + y, cutoff = 1, width = 1e-4, map = TRUE)
  )
})
