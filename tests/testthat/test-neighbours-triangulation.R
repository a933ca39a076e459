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

test_that("a grid's diagonals all slope one way, whatever the order of the rows", {
  xy <- as.matrix(expand.grid(1:9, 1:7))[withr::with_seed(1, sample(63)), ]
  east <- outer(xy[, 1], xy[, 1], "-")
  north <- outer(xy[, 2], xy[, 2], "-")
  wanted <- abs(east) + abs(north) == 1 | (abs(east) == 1 & north == -east)
  expect_equal(c(nb2mat(tri2nb(xy), style = "B") == 1), c(wanted))
})

test_that("long transects and curves get their known triangulations", {
  n <- 50000
  chain <- links(cell2nb(1, n))
  expect_equal(links(tri2nb(cbind(1:n, 1:n))), chain)
  # A point beside a line sees all of it, and a half parabola is a fan from its lowest point.
  expect_equal(card(tri2nb(rbind(cbind(1:n, 0), c(5, 9)))), c(2, rep(3, n - 2), 2, n))
  expect_equal(card(tri2nb(cbind(1:n, (1:n)^2))), c(n - 1, 2, rep(3, n - 3), 2))
})
