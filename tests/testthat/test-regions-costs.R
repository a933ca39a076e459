test_that("costs match spdep under every measure", {
  needs("spdep")
  map <- region_sample(40)
  table <- data.frame(map$traits, row.names = paste0("r", 1:40))
  for (method in dissimilarities) {
    run <- function(costs) `attr<-`(costs(map$nb, table, method, 3, cov(table)), "call", NULL)
    expect_equal(run(nbcosts), run(spdep::nbcosts))
    run <- function(cost) cost(table, 4, c(9, 2, 4), method, 1.5, cov(table), TRUE)
    expect_equal(run(nbcost), run(spdep::nbcost))
  }
  own <- function(data, id, id.neigh) abs(data[id, 1] - data[id.neigh, 1])
  expect_equal(links(nbcosts(map$nb, table, own)), links(spdep::nbcosts(map$nb, table, own)))
})

test_that("missing values are passed over as in dist()", {
  traits <- replace(region_sample(20)$traits, c(1, 22, 41, 42), NA)
  for (method in setdiff(dissimilarities, "mahalanobis")) {
    expect_equal(quietly(nbcost(traits, 2, c(1, 3:20), method)), unname(as.matrix(dist(traits, method))[2, -2]))
  }
})

test_that("faults in costs are named", {
  line <- cell2nb(1, 4)
  traits <- cbind(1:4, c(2, 7, 1, 8))
  expect_messages(
    nbcosts(quietly(droplinks(line, 4)), traits), nbcosts(line, traits[-1, ]), nbcosts(line, replace(traits, 2, NA)),
    nbcosts(line, data.frame(a = 1:4, b = "x")), nbcosts(line, traits, "mahalanobis"), nbcosts(line, 1e200 * traits),
    nbcosts(line, traits, "mahalanobis", cov = matrix(1, 2, 2)), nbcosts(line, traits, function(...) "a"),
    nbcost(traits, 1, 5), nbcosts(line, `rownames<-`(traits, rev(attr(line, "region.id"))))
  )
})
