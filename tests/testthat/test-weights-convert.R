test_that("conversions match spdep and go back", {
  needs("spdep", "Matrix")
  for (map in test_maps()) {
    dense <- unname(spdep::listw2mat(map$listw))
    expect_equal(unname(listw2mat(map$listw)), dense)
    expect_equal(unname(as.matrix(as_sparse(map$listw))), dense)
    expect_equal(unname(listw2mat(listw2U(map$listw))), (dense + t(dense)) / 2)
    table <- listw2sn(map$listw)
    expect_equal(as.list(table)[1:3], as.list(spdep::listw2sn(map$listw))[1:3])
    back <- function(make, from) unname(listw2mat(quietly(make(from, style = "B", zero.policy = TRUE))))
    expect_equal(back(sn2listw, table[rev(seq_len(nrow(table))), ]), dense)
    expect_equal(back(mat2listw, dense), dense)
    expect_equal(back(mat2listw, Matrix::Matrix(dense, sparse = TRUE)), dense)
  }
  expect_equal(nb2mat(nc_nb), spdep::nb2mat(nc_nb), ignore_attr = TRUE)
})

test_that("bad matrices are refused by cell", {
  expect_refusal(mat2listw(rbind(c(0, 1), c(-1, 0)), style = "B"), "row 2", "column 1")
  expect_refusal(mat2listw(matrix(1, 2, 3)), "square")
  expect_refusal(listw2mat(grid_weights(300, 300)), "as_sparse")
})

test_that("matrices, tables and lists with a unit or of 64-bit integers make weights", {
  plain <- matrix(c(0, 1, 3, 1, 0, 2, 3, 2, 0), 3, dimnames = rep(list(letters[1:3]), 2))
  expect_equal(listw2mat(mat2listw(in_units(plain, "1/m"), style = "B")), plain)
  needs("bit64")
  wide <- structure(bit64::as.integer64(plain), dim = dim(plain), dimnames = dimnames(plain))
  listw <- mat2listw(wide, style = "B")
  expect_equal(listw2mat(listw), plain)
  expect_equal(listw2mat(nb2listw(listw$neighbours, lapply(listw$weights, bit64::as.integer64), "B")), plain)
  sn <- listw2sn(listw)
  sn[] <- lapply(sn, bit64::as.integer64)
  expect_equal(listw2mat(sn2listw(sn, "B")), plain)
})

test_that("columns in another order than the rows are matched by name", {
  right <- listw2mat(nb2listw(knn2nb(knearneigh(scatter(12), 3), 101:112)))
  shuffled <- right[, c(4:12, 1:3)]
  for (x in list(shuffled, as.matrix(data.frame(shuffled)))) {
    expect_warning(listw <- mat2listw(x, style = "B"), class = "spautocor_warning_order")
    expect_equal(listw2mat(listw), right)
  }
  expect_silent(mat2listw(`colnames<-`(right, paste0("V", 1:12)), style = "B"))
  expect_warning(mat2listw(right, 112:101, "B"), class = "spautocor_warning_order")
  needs("Matrix")
  expect_equal(listw2mat(quietly(mat2listw(Matrix::Matrix(shuffled, sparse = TRUE), style = "B"))), right)
})
