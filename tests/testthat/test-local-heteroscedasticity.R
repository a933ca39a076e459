test_that("LOSH and its chi-squared test match spdep", {
  needs("spdep")
  for (map in test_maps()[1:4]) {
    expect_equal(LOSH(map$x, map$listw), spdep::LOSH(map$x, map$listw))
    expect_equal(LOSH(map$x, map$listw, 1.5, FALSE), spdep::LOSH(map$x, map$listw, 1.5, FALSE))
    run <- function(test) test(map$x, map$listw, p.adjust.method = "holm")
    expect_equal(run(LOSH.cs), run(spdep::LOSH.cs), ignore_attr = "call")
  }
  x <- noise(9)
  expect_equal(attributes(LOSH.mc(x, grid(3), nsim = 3)), attributes(spdep::LOSH.mc(x, grid(3), nsim = 3)))
})

test_that("permutation p-values are those of all arrangements of the other values", {
  orders <- as.matrix(expand.grid(rep(list(1:5), 5)))
  orders <- orders[apply(orders, 1, anyDuplicated) == 0, ]
  xy <- scatter(6)
  nb <- quietly(knn2nb(knearneigh(xy, 2)))
  listw <- nb2listw(nb, nbdists(nb, xy), "B")
  means <- listw2mat(listw) / rowSums(listw2mat(listw))
  for (x in list(c(9, noise(5)), c(0, 0, 1, 1, 0, 3))) {
    for (a in c(1, 2, 2.5)) {
      exact <- vapply(1:6, function(site) {
        values <- matrix(x, 6, 121)
        values[-site, -1] <- x[-site][t(orders)]
        spreads <- abs(values - means %*% values)^a
        statistics <- drop(means[site, ] %*% spreads) / colMeans(spreads)
        mean(statistics[-1] >= statistics[1] - 1e-9)
      }, 0)
      expect_lt(max(abs(with_threads(2, LOSH.mc(x, listw, a, 19999))[, "Pr()"] - exact)), 0.015)
    }
  }
})

test_that("the permutation test keeps its level on skewed noise", {
  result <- with_threads(2, LOSH.mc(exp(2 * noise(6400)), grid(80), nsim = 199))
  expect_equal(mean(result[, "Pr()"] <= 0.05), 0.055, tolerance = 0.25)
})

test_that("islands and missing values do not spoil the other regions", {
  listw <- nb2listw(quietly(droplinks(nc_nb, 7)), zero.policy = TRUE)
  rest <- quietly(subset(listw, 1:100 != 7))
  expect_equal(LOSH(nc$rate, listw)[-7, ], LOSH(nc$rate[-7], rest))
  expect_equal(unname(which(is.na(LOSH.mc(nc$rate, listw)[, "Pr()"]))), 7)
  result <- LOSH.cs(replace(nc$rate, 7, NA), nc_lw, na.action = na.exclude)
  expect_equal(result[-7, ], LOSH.cs(nc$rate[-7], rest)[, ])
})
