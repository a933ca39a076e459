test_that("printouts are spdep's", {
  needs("spdep")
  expect_equal(capture.output(print.nb(nc_nb)), capture.output(spdep:::print.nb(nc_nb)))
  expect_equal(capture.output(print.listw(nc_lw)), capture.output(spdep:::print.listw(nc_lw)))
  ours <- capture.output(print.summary.listw(summary.listw(nc_lw)))
  # The summary once printed as it was made, and is now an object that prints.
  theirs <- capture.output(summary <- spdep:::summary.listw(nc_lw))
  if (length(theirs) == 0) theirs <- capture.output(spdep:::print.summary.listw(summary))
  expect_equal(ours, theirs)
})

test_that("islands, parts and link lengths are shown", {
  nb <- quietly(dnearneigh(cbind(c(1, 2, 3, 50), 0), 0, 1.5))
  expect_output(print.nb(nb), "1 region with no links:\n4\n2 disjoint")
  expect_output(print.summary.nb(summary.nb(nc_nb, nc_xy)), "Summary of link distances")
})

test_that("thousands of islands are listed as one wrapped paragraph", {
  nb <- quietly(dnearneigh(cbind(1:2500, 0), 0, 0.5))
  paragraph <- strwrap(toString(1:2500))
  expect_equal(capture.output(print.nb(nb))[6 + seq_along(paragraph)], paragraph)
})
