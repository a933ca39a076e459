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
