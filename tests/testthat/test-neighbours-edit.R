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

test_that("links are added as in spdep, and the record of symmetry stays true", {
  nb <- poly2nb(nc, row.names = nc$name)
  expect_false(is.symmetric.nb(addlinks1(nb, 1, 50, sym = FALSE)))
  expect_equal(addlinks1(nb, "Ashe", "Dare")[[match("Dare", nc$name)]][1], 1)
  skip_if_not_installed("spdep", "1.4")
  expect_equal(addlinks1(nb, 1, c(60, 2, 50)), spdep::addlinks1(nb, 1, c(60, 2, 50)))
  near <- knn2nb(knearneigh(nc_xy, 4))
  expect_equal(quietly(addlinks1(near, "7", "90")), quietly(spdep::addlinks1(near, "7", "90")))
})
