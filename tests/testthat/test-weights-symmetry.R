test_that("the symmetry of raw weights is spdep's", {
  needs("spdep")
  near <- knn2nb(knearneigh(nc_xy, 4))
  for (case in list(list(nc_nb, nbdists(nc_nb, nc_xy)), list(near, nbdists(near, nc_xy)), nc_lw[2:3])) {
    expect_equal(is.symmetric.glist(case[[1]], case[[2]]), spdep::is.symmetric.glist(case[[1]], case[[2]]))
    bare <- `attr<-`(case[[1]], "sym", NULL)
    expect_equal(sym.attr.nb(bare), spdep::sym.attr.nb(bare))
  }
})

test_that("the star of a region is spdep's", {
  needs("spdep")
  listw <- nb2listw(quietly(droplinks(nc_nb, 9)), style = "B", zero.policy = TRUE)
  dropped <- if (utils::packageVersion("spdep") < "1.4") c("B", "mode") else FALSE
  for (style in c("W", "S", "C", "B")) {
    for (region in c(5L, 9L)) {
      star <- function(make) unclass(make(listw, region, style, 100, 1 / card(listw$neighbours), 480, TRUE))
      expect_equal(star(listw2star), star(spdep::listw2star), ignore_attr = dropped)
    }
  }
})
