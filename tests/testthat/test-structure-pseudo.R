field <- simulated_field(90, 0.2, 0.1, 1)

test_that("a pseudo cross-variogram is the mean over all pairs of the two variables' sites", {
  table <- transform(field, a = replace(z, 1:30, NA), b = replace(z + x + noise(90), 51:90, NA))
  v <- semivariogram(cbind(a, second = b) ~ x, table, ~ x + y, boundaries = c(0.1, 0.3), pseudo = TRUE)
  distances <- as.matrix(dist(field[1:2]))[31:90, 1:50]
  squares <- outer(residuals(lm(a ~ x, table)), residuals(lm(b ~ x, table)), "-")^2
  bin <- cut(distances, c(-1, 0, 0.1, 0.3))
  expect_equal(
    as.list(v[v$id == "a.second", 1:3]),
    lapply(list(table(bin), tapply(distances, bin, mean), tapply(squares, bin, mean) / 2), as.vector),
    ignore_attr = TRUE
  )
  expect_equal(v$gamma[v$id == "a"], semivariogram(a ~ x, table[31:90, ], ~ x + y, boundaries = c(0.1, 0.3))$gamma)
  expect_messages(
    fit_lmc(v),
    semivariogram(a ~ 1, table, ~ x + y, pseudo = TRUE),
    semivariogram(cbind(a, b) ~ 1, table, ~ x + y, pseudo = TRUE, cressie = TRUE)
  )
})

test_that("variables at different sites match gstat", {
  needs("gstat")
  table <- transform(field, a = replace(z, 1:40, NA), b = replace(z, 41:90, NA))
  both <- gstat::gstat(NULL, "a", a ~ 1, table[41:90, ], locations = ~ x + y)
  both <- gstat::gstat(both, "b", b ~ 1, table[1:40, ], locations = ~ x + y)
  ours <- semivariogram(cbind(a, b) ~ 1, table, ~ x + y, cutoff = 0.5, width = 0.1, pseudo = TRUE)
  expect_equal(as.list(ours), as.list(gstat::variogram(both, cutoff = 0.5, width = 0.1)), ignore_attr = TRUE)
})
