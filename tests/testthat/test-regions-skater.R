test_that("groups match spdep field for field, under limits and when resumed", {
  needs("spdep")
  for (seed in 1:3) {
    map <- region_sample(45, seed)
    sizes <- round(exp(noise(45, seed) + 3))
    jobs <- list(list(4), list(8, 5), list(6, 150, sizes), list(3, c(8, 33)), list(2, 30), list(3, method = "max"))
    for (job in jobs) {
      run <- function(cut) quietly(do.call(cut, c(list(map$tree, map$traits), job)))
      expect_equal(run(skater), run(spdep::skater))
    }
    first <- spdep::skater(map$tree, map$traits, 2, 4)
    expect_equal(skater(first, map$traits, 2), spdep::skater(first, map$traits, 2))
  }
})

test_that("planted zones are found, and are contiguous", {
  nb <- cell2nb(30, 30)
  zone <- rep(1:3, each = 300)
  traits <- cbind(c(0, 5, -5)[zone] + noise(900) / 3, noise(900, 2) / 3)
  tree <- mstree(nb2listw(nb, nbcosts(nb, traits), style = "B"), 1)
  for (method in c("euclidean", "mahalanobis")) {
    groups <- skater(tree, traits, 2, method = method, cov = diag(2))$groups
    expect_equal(match(groups, unique(groups)), zone)
  }
  groups <- quietly(skater(tree, traits, 12, 30))$groups
  expect_gte(min(table(groups)), 30)
  for (group in unique(groups)) expect_equal(n.comp.nb(subset.nb(nb, groups == group))$nc, 1)
})

test_that("the costs of the tree do not choose a cut, and cutting ends at single regions", {
  map <- region_sample(25)
  expect_equal(skater(mstree(map$costs, 1), map$traits, 3), skater(map$tree, map$traits, 3))
  expect_setequal(skater(map$tree, map$traits)$groups, 1:25)
  expect_equal(skater(cbind(1, 2), c(0, 1), 1)$ssw, c(1, 0))
  expect_equal(tabulate(skater(cbind(1:5, 2:6), 1:6, 1, 0.3, rep(0.1, 6))$groups), c(3, 3))
})

test_that("faults in the limits are named", {
  path <- cbind(1:5, 2:6)
  values <- c(1, 2, 1, 8, 9, 7)
  expect_messages(
    skater(path, values, 3, 3), skater(skater(path, values, 1), values, 1, 2), skater(path, c(values, 1), 1),
    skater(path, values, 1, c(3, 2)), skater(path, values, 1, 2, 1:3), skater(path, values, 1, 2, c(1:5, NA))
  )
})
