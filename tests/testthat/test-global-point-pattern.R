test_that("the statistic is the mean nearest distance, and patterns are told apart", {
  withr::local_seed(1)
  xy <- scatter(80)
  expect_equal(csr_test(xy, nsim = 9)$statistic[[1]], mean(apply(as.matrix(dist(xy)) + diag(Inf, 80), 1, min)))
  expect_equal(csr_test(rbind(xy, xy + 0.002), nsim = 99, alternative = "less")$p.value, 0.01)
  expect_equal(csr_test(expand.grid(1:8, 1:8), c(0.5, 0.5, 8.5, 8.5), 99, "greater")$p.value, 0.01)
  expect_refusal(csr_test(xy, c(0, 0, 0.5, 1)), "outside")
})

test_that("the test keeps its level in a triangle and in an unknown rectangle", {
  withr::local_seed(2)
  triangle <- cbind(c(0, 1, 1), c(0, 0, 1))
  p_values <- replicate(300, {
    xy <- matrix(runif(24), 12)
    folded <- cbind(pmax(xy[, 1], xy[, 2]), pmin(xy[, 1], xy[, 2]))
    c(csr_test(folded, triangle, 19, "less")$p.value, csr_test(xy, NULL, 19, "greater")$p.value)
  })
  expect_true(all(abs(rowMeans(p_values <= 0.2) - 0.2) < 0.07))
})

test_that("there is a warning where the points plainly do not fill the default window, and seldom otherwise", {
  withr::local_seed(1)
  warns <- function(points, ...) {
    tryCatch(is.null(csr_test(points, ..., nsim = 1)), spautocor_warning_window = function(warning) TRUE)
  }
  disc <- function(n) sqrt(runif(n)) * (function(angle) cbind(cos(angle), sin(angle)))(runif(n, 0, 2 * pi))
  expect_true(all(replicate(20, warns(disc(200)))))
  expect_false(warns(disc(200), window = c(-1, -1, 1, 1)))
  for (n in c(8, 50, 1000)) expect_lt(mean(replicate(60, warns(cbind(runif(n), 1e6 + 50 * runif(n))))), 0.06)
})
