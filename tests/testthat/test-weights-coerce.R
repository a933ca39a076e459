test_that("weights coerce to a sparse matrix, whether Matrix loads before us or after", {
  needs("Matrix")
  for (packages in list(c("Matrix", "spautocor"), c("spautocor", "Matrix"))) {
    printed <- in_new_r(bquote({
      said <- capture.output(for (package in .(packages)) loadNamespace(package), type = "message")
      listw <- spautocor::nb2listw(spautocor::cell2nb(2, 3))
      same <- function(x, class) all(as.matrix(methods::as(x, class)) == spautocor::listw2mat(listw))
      compact <- spautocor::compact_weights(listw)
      agree <- c(same(listw, "CsparseMatrix"), same(listw, "RsparseMatrix"), same(compact, "CsparseMatrix"))
      cat(length(said), agree, "\n")
    }))
    expect_equal(trimws(printed), "0 TRUE TRUE TRUE")
  }
})
