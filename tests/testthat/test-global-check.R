test_that("the verdict tells dependence from trend and from noise", {
  field <- simulated_field(400, 0.05, 0.2, 1)
  check <- function(x) with_threads(2, autocor_check(x, field[1:2]))
  robust <- check(field$z)
  expect_equal(
    c(robust$verdict, check(noise(400, 3) + 5 * field$x)$verdict, check(noise(400, 3))$verdict),
    c("robust", "trend", "none")
  )
  expect_true(robust$reach > 0.04 && robust$reach < 0.25 && robust$effective_n < 150)
  expect_equal(robust$tests$statistic[1], moran.test(field$z, compact_weights(field[1:2], k = 4))$estimate[[1]])
  expect_output(print(robust), "Robust")
})

test_that("polygons, gaps and islands are reported", {
  nc$rate[nc_nb[[1]]] <- NA
  expect_message(check <- with_threads(2, autocor_check("rate", nc)), "missing")
  expect_equal(check$islands$queen, 1)
  expect_output(print(check), "no neighbours for row 1")
  expect_picture("check", function() plot(check))
})

test_that("the check as a whole keeps its level on skewed and tied noise", {
  withr::local_seed(2)
  points <- as_points(scatter(60))
  candidates <- candidate_weights(scatter(60), list(points = points, rows = 1:60), 60)[-2]
  trend <- trend_design(points, 2)
  least_p <- function(x) min(check_tests(candidates, x, pull_in_outliers(x, trend), trend, 39)$p.adjusted)
  p <- c(replicate(60, least_p(rlnorm(60, 0, 1.5))), replicate(60, least_p(sample(rep(0:1, c(54, 6))) / 2)))
  expect_lt(abs(mean(p <= 0.25) - 0.25), 0.12)
  expect_lt(mean(p <= 0.05), 0.11)
})

test_that("adjusted p-values step down from the largest statistic", {
  scores <- cbind(c(5, 1, 1, 4), c(1, 3, 1, 2), c(1, 1, 1, 6), NA)
  expect_equal(step_down_p(scores), c(2, 2, 1, NA) / 4)
})

test_that("outliers hide neither a field nor its reach, and make no finding of a plane", {
  field <- simulated_field(300, 0.08, 0.1, 2)
  spiked <- with_threads(2, autocor_check(replace(field$z, c(5, 90), 1e4), field[1:2], nsim = 199))
  expect_gt(min(spiked$tests$p.value), 0.05)
  expect_equal(spiked$verdict, "robust")
  expect_gt(spiked$reach, 0)
  plane <- replace(noise(300, 5) + 6 * field$x, c(5, 90), 1e4)
  expect_equal(with_threads(2, autocor_check(plane, field[1:2], nsim = 199))$verdict, "trend")
  expect_equal(with_threads(2, autocor_check(field$x, field[1:2], nsim = 199))$verdict, "trend")
})

test_that("the words never contradict the verdict", {
  check <- with_threads(2, autocor_check(noise(100, 3), nc_xy, nsim = 99))
  expect_equal(check[c("verdict", "reach", "effective_n")], list(verdict = "none", reach = 0, effective_n = 100))
  expect_false(any(grepl("reach|worth", capture.output(print(check)))))
  cells <- expand.grid(1:12, 1:12)
  stripes <- with_threads(2, autocor_check(cells[[1]] %% 2 + cells[[2]] %% 2 == 1, cells, nsim = 199))
  expect_equal(stripes$reach, 0)
  expect_output(print(stripes), "Neighbours differ|Not robust")
})

test_that("patches of a large map give about the effective sample size of all of it", {
  xy <- scatter(12000)
  listw <- compact_weights(xy, k = 4)
  x <- withr::with_seed(1, simulate_sar(listw, 0.6))[, 1]
  keep <- spread_patches(xy, 4500)
  expect_equal(sum(keep), 4500, tolerance = 0.25)
  part <- new_compact_weights(subset_weights(as_weights(listw), keep), NULL, TRUE)
  share <- quietly(mean_test(x[keep], part)$effective.n / sum(keep) / mean_test(x, listw)$effective.n * 12000)
  expect_equal(share, 1, tolerance = 0.25)
})
