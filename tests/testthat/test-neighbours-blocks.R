test_that("observations within regions have spdep's neighbours", {
  needs("spdep")
  nb <- quietly(dnearneigh(scatter(15), 0, 0.25, row.names = letters[1:15]))
  homes <- withr::with_seed(1, sample(c(letters[1:15], sample(letters[1:9], 30, TRUE))))
  for (regions in list(nb, NULL, knn2nb(knearneigh(scatter(15), 3), letters[1:15]))) {
    ours <- quietly(nb2blocknb(regions, factor(homes), 101:145))
    expect_equal(ours, quietly(spdep::nb2blocknb(regions, homes, 101:145)), ignore_attr = c("call", "ncomp"))
  }
})

test_that("a region may be empty, and round ids match", {
  nb <- dnearneigh(cbind(1:3, 0), 0, 1, row.names = c("100000", "2e+05", "300000"))
  expect_equal(links(quietly(nb2blocknb(nb, c(1e5, 3e5, 1e5)))), list(3, 0, 1))
  expect_equal(links(nb2blocknb(nb, c(2e5, 3e5))), list(2, 1))
})

test_that("larger regions have spdep's neighbours", {
  needs("spdep")
  near <- knn2nb(knearneigh(nc_xy, 4))
  for (ids in list(as.integer(cut(nc$east, 12)), cut(nc$north, 4), replace(letters[1 + 1:100 %/% 8], 3:5, NA))) {
    for (nb in list(nc_nb, near)) {
      for (remove in c(TRUE, FALSE)) {
        expect_equal(aggregate.nb(nb, ids, remove), spdep::aggregate.nb(nb, ids, remove), ignore_attr = "ncomp")
      }
    }
  }
  apart <- quietly(dnearneigh(cbind(c(1, 2, 8, 9), 0), 0, 1))
  expect_warning(merged <- aggregate.nb(apart, c("b", "c", "a", "a")), "left out: a")
  expect_equal(attr(merged, "region.id"), c("b", "c"))
})
