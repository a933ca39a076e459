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
