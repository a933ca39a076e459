test_that("lags match spdep, for one-way links too", {
  needs("spdep")
  for (nb in list(nc_nb, knn2nb(knearneigh(nc_xy, 4)))) {
    ours <- quietly(nblag(nb, 4))
    theirs <- quietly(spdep::nblag(nb, 4))
    expect_equal(lapply(ours, links), lapply(theirs, links))
    expect_equal(
      links(nblag_cumul(ours)),
      lapply(quietly(spdep::nblag_cumul(theirs)), function(row) sort(row[row > 0]))
    )
  }
})

test_that("orders beyond the map are empty", {
  expect_equal(vapply(quietly(nblag(cell2nb(1, 3), 4)), function(nb) sum(card(nb)), 0), c(4, 2, 0, 0))
  expect_refusal(nblag(include.self(nc_nb), 2), "remove.self")
})
