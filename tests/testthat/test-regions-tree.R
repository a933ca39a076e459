test_that("the tree matches spdep edge for edge, with tied and zero costs too", {
  needs("spdep")
  for (seed in 1:3) {
    map <- region_sample(70, seed)
    tied <- quietly(nb2listw(map$nb, nbcosts(map$nb, round(map$traits)), style = "B"))
    expect_identical(mstree(tied, 7), spdep::mstree(tied, 7))
    expect_identical(replay(mstree(map$costs)), replay(spdep::mstree(map$costs)))
  }
})

test_that("graphs with no true tree are named", {
  expect_messages(mstree(quietly(nb2listw(droplinks(cell2nb(1, 4), 4), zero.policy = TRUE)), 1), mstree(grid(3), 1))
})
