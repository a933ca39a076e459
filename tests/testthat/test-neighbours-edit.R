test_that("edits match spdep", {
  needs("spdep")
  near <- knn2nb(knearneigh(nc_xy, 4))
  expect_equal(links(include.self(near)), links(spdep::include.self(near)))
  expect_equal(links(make.sym.nb(near)), links(spdep::make.sym.nb(near)))
  expect_equal(links(quietly(droplinks(nc_nb, c(5, 50)))), links(quietly(spdep::droplinks(nc_nb, c(5, 50)))))
})

test_that("edits keep islands and the symmetry flag right", {
  nb <- quietly(droplinks(cell2nb(1, 3), "2:1"))
  expect_equal(links(nb), list(0, 0, 0))
  expect_equal(links(remove.self(include.self(nb))), links(nb))
  expect_false(is.symmetric.nb(quietly(droplinks(nc_nb, 1:100 == 7, sym = FALSE))))
  expect_refusal(droplinks(nc_nb, "Atlantis"), "Atlantis")
})
