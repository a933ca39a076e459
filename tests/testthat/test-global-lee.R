test_that("Lee's L and its tests match spdep", {
  needs("spdep")
  for (map in test_maps()) {
    x <- map$x
    y <- x / sd(x) + noise(length(x), 3)
    listw <- map$listw
    expect_equal(lee(x, y, listw, length(x)), spdep::lee(x, y, listw, length(x), zero.policy = TRUE))
    expect_equal(lee.test(x, y, listw)$estimate[1:2], spdep::lee.test(x, y, listw, TRUE)$estimate[1:2])
    # spdep's variance is right only where the two variables are proportional.
    expect_equal(lee.test(x, -x, listw, TRUE, "two.sided"), spdep::lee.test(x, -x, listw, TRUE, "two.sided"))
    expect_equal(replay(lee.mc(x, y, listw, 19)), replay(spdep::lee.mc(x, y, listw, 19, TRUE)))
  }
})

test_that("missing values and boot objects are as in spdep", {
  needs("spdep")
  x <- replace(nc$nonwhite, c(5, 40), NA)
  y <- replace(nc$east, 40:41, NA)
  twin <- x + 0 * y
  expect_equal(lee.test(x, twin, nc_lw, na.action = na.omit), spdep::lee.test(x, twin, nc_lw, na.action = na.omit))
  expect_equal(lee(x, y, nc_lw, 100, NAOK = TRUE), quietly(spdep::lee(x, y, nc_lw, 100, NAOK = TRUE)))
  as_boot <- function(test) replay(test(nc$east, nc$north, nc_lw, 19, return_boot = TRUE))[c("t0", "t", "data")]
  expect_equal(as_boot(lee.mc), as_boot(spdep::lee.mc))
})

test_that("the moments are those of all permutations, with one-way links and self links", {
  w <- matrix(pmax(noise(25), 0), 5) + diag(5)
  x <- exp(noise(5, 2))
  y <- c(1, 1, 0, 3, 0)
  orders <- as.matrix(expand.grid(rep(list(1:5), 5)))
  values <- apply(orders[apply(orders, 1, anyDuplicated) == 0, ], 1, function(i) {
    sum(w %*% scale(x[i]) * w %*% scale(y[i])) * 5 / 4 / sum(rowSums(w)^2)
  })
  estimate <- lee.test(x, y, quietly(mat2listw(w, style = "B")))$estimate
  expect_equal(unname(estimate[2:3]), c(mean(values), mean((values - mean(values))^2)))
})

test_that("default draws have those moments, on any number of threads", {
  listw <- grid(60, type = "queen")
  x <- exp(noise(3600))
  y <- x + noise(3600, 2)
  run <- function(threads) with_threads(threads, lee.mc(x, y, listw, 999))$res
  draws <- run(2)
  moments <- lee.test(x, y, listw)$estimate
  expect_identical(draws, run(1))
  expect_equal(draws[1000], moments[[1]])
  expect_lt(abs(mean(draws) - moments[[2]]), 4 * sqrt(moments[[3]] / 1000))
  expect_equal(var(draws) / moments[[3]], 1, tolerance = 0.2)
})

test_that("faults are named", {
  listw <- grid(3)
  ids <- attr(listw, "region.id")
  expect_messages(
    lee.test(1:9, rep(1, 9), listw), lee.mc(rep(1, 9), 1:9, listw, 9), lee.test(1:9, c(1:8, NA), listw),
    lee.test(1:3, 3:1, grid(1, 3)), lee(setNames(1:9, ids), setNames(1:9, rev(ids)), listw, 9),
    withr::with_options(list(spautocor.max_links = 30), lee.mc(1:9, 9:1, listw, 9))
  )
})
