test_that("spreads and gains match spdep under every measure", {
  needs("spdep")
  map <- region_sample(40)
  for (method in c(as.list(dissimilarities), function(data, id) sum(abs(data[id, 1] - median(data[id, 1]))))) {
    run <- function(gains) gains(map$tree, map$traits, method, 3, cov(map$traits))
    expect_equal(run(prunecost), run(spdep::prunecost))
    run <- function(spread) spread(map$traits, 3:37, method, 3, cov(map$traits))
    expect_equal(run(ssw), run(spdep::ssw))
  }
})

test_that("a cut gives spdep's two parts", {
  needs("spdep")
  tree <- region_sample(30)$tree
  for (seed in 1:8) {
    edges <- withr::with_seed(seed, tree[sample(29), sample(2)])
    for (only in c(TRUE, FALSE)) expect_identical(prunemst(edges, only), spdep::prunemst(edges, only))
  }
})

test_that("gains do not depend on an offset or on the threads", {
  map <- region_sample(1500)
  traits <- round(1024 * map$traits) / 1024
  gains <- with_threads(1, prunecost(map$tree, traits))
  expect_identical(with_threads(2, prunecost(map$tree, traits + 2^40)), gains)
})

test_that("edges that are no tree are named", {
  expect_messages(
    prunemst(cbind(1:3, c(2, 3, 1))), prunemst(cbind(c(1, 3), c(2, 4))), prunecost(cbind(1:2, 2:3), 1:2), prunemst(1:2),
    ssw(c(1, NA), 1:2)
  )
})
