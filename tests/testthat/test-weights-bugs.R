test_that("the hand-offs to BUGS and INLA are spdep's", {
  needs("spdep")
  for (nb in list(nc_nb, quietly(dnearneigh(scatter(30), 0, 0.12)))) {
    listw <- nb2listw(nb, style = "C", zero.policy = TRUE)
    expect_equal(nb2WB(nb), spdep::nb2WB(nb))
    expect_equal(listw2WB(listw), spdep::listw2WB(listw))
    expect_equal(listw2WB(compact_weights(listw)), listw2WB(listw))
    written <- function(write) {
      write(path <- withr::local_tempfile(), nb)
      readLines(path)
    }
    expect_equal(written(nb2INLA), written(spdep::nb2INLA))
  }
})
