test_that("the triangulation matches spdep, wherever the origin is", {
  needs("spdep")
  expect_equal(links(tri2nb(scatter(200))), links(quietly(spdep::tri2nb(scatter(200)))))
  expect_equal(links(tri2nb(1000 * scatter(200) + 5e8)), links(tri2nb(scatter(200))))
})

test_that("grids get no long edges, and lines become chains", {
  turned <- as.matrix(expand.grid(1:12, 1:12)) %*% rbind(c(0.8, 0.6), c(-0.6, 0.8)) + 1e6
  expect_lt(max(unlist(nbdists(tri2nb(turned), turned))), 1.42)
  expect_equal(sum(card(tri2nb(turned))), 2 * (2 * 12 * 11 + 11^2))
  expect_equal(links(tri2nb(cbind(1:30 / 10, 1:30 * 0.7))), links(cell2nb(1, 30)))
  expect_refusal(tri2nb(rbind(scatter(5), scatter(5)[2, ])), "Row 6", "row 2")
})
