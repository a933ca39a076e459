test_that("local Geary matches spdep in every form", {
  needs("spdep")
  table <- data.frame(a = nc$rate, b = nc$nonwhite)
  expect_equal(localC(table$a, nc_lw), spdep::localC(table$a, nc_lw))
  wanted <- spdep::localC(table, nc_lw)
  for (x in list(table, as.list(table), as.matrix(table))) expect_equal(localC(x, nc_lw), wanted)
  expect_equal(localC(~ rate + nonwhite, nc, nc_lw), wanted)
  expect_equal(c(localC_perm(~ a + b, table, nc_lw, 9)), wanted)
})

test_that("the draws move a site's values together", {
  z <- scale(cbind(nc$rate, nc$nonwhite))
  gaps <- colMeans((t(z) - z[1, ])^2)[-1]
  draws <- replay(rowMeans(matrix(sample(gaps, 3 * 99, TRUE), 99)))
  expect_equal(unname(attr(replay(localC_perm(z, nc_lw, 99)), "pseudo-p")[1, 1:2]), c(mean(draws), var(draws)))
})

test_that("an outlier is a negative cluster, whichever its side", {
  x <- replace(rep(c(0, 10), each = 50) + noise(100) / 10, c(25, 75), c(10, 0))
  clusters <- attr(localC_perm(x, grid(10), iseed = 1), "cluster")
  expect_equal(as.character(clusters[c(1, 25, 75, 100)]), c("Low-Low", "Negative", "Negative", "High-High"))
})
