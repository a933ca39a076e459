flagged <- function(result) !result$cluster %in% c(NA, "Not significant")
cells <- as.matrix(expand.grid(1:50, 1:50))
within_disc <- function(east, north, radius = 4) colSums((t(cells) - c(east, north))^2) <= radius^2
queen <- cell2nb(50, 50, "queen")
decaying <- nb2listw(queen, lapply(nbdists(queen, cells), function(d) 1 / d))

test_that("statistics and deviates are those of spdep's functions", {
  x <- nc$nonwhite
  for (style in c("W", "B")) {
    listw <- nb2listw(nc_nb, style = style)
    with_self <- nb2listw(include.self(nc_nb), style = style)
    moran <- local_clusters(x, listw)
    expect_equal(cbind(moran$statistic, moran$z), localmoran(x, listw)[, c(1, 4)], ignore_attr = TRUE)
    g <- local_clusters(x, listw, "g")
    expect_equal(cbind(g$statistic, g$z), attr(localG(x, listw), "internals")[, c(1, 4)], ignore_attr = TRUE)
    star <- local_clusters(x, listw, "g_star")
    expect_equal(star$statistic, attr(localG(x, with_self), "internals")[, 1], ignore_attr = TRUE)
    expect_equal(local_clusters(x, with_self, "g_star"), star)
  }
  geary <- local_clusters(x, nc_lw, "geary")
  drawn <- localC_perm(x, nc_lw, 9999, no_repeat_in_row = TRUE, iseed = 1)
  expect_equal(geary$statistic, as.vector(drawn))
  expect_lt(max(abs(geary$z - attr(drawn, "pseudo-p")[, "Z.Ci"])), 0.1)
  expect_equal(as.character(geary$cluster[flagged(geary)]), as.character(attr(drawn, "cluster")[flagged(geary)]))
})

test_that("planted clusters and outliers are found and named, under equal and unequal weights", {
  withr::local_seed(1)
  hot <- within_disc(12, 12)
  cold <- within_disc(35, 35)
  x <- rnorm(2500) + 2.5 * (hot - cold)
  centres <- c(which(within_disc(12, 12, 0)), which(within_disc(35, 35, 0)))
  x[centres] <- c(-1, 1)
  for (listw in list(nb2listw(queen), decaying)) {
    moran <- local_clusters(x, listw)
    expect_gt(mean(moran$cluster[within_disc(12, 12, 2.5)] == "High-High"), 0.8)
    expect_gt(mean(moran$cluster[within_disc(35, 35, 2.5)] == "Low-Low"), 0.8)
    expect_equal(as.character(moran$cluster[centres]), c("Low-High", "High-Low"))
    expect_lt(mean(!(within_disc(12, 12, 5.5) | within_disc(35, 35, 5.5))[flagged(moran)]), 0.1)
    expect_equal(moran$p.adjusted, p.adjust(moran$p.value, "BH"))
    expect_equal(flagged(moran), moran$p.adjusted <= 0.05)
    # The values sum to less than zero here, which turns the sign of G itself.
    spots <- local_clusters(x - 1, listw, "g_star")
    expect_equal(as.character(spots$cluster[centres]), c("Hot spot", "Cold spot"))
    expect_equal(spots$cluster[flagged(spots)] == "Hot spot", spots$z[flagged(spots)] > 0)
  }
})

test_that("few maps of noise have a cluster", {
  withr::local_seed(1)
  listw <- grid_weights(25, 25, "queen")
  people <- round(rlnorm(625, 7, 1.5)) + 20
  runs <- list(
    function() local_clusters(rlnorm(625, 0, 1.5), listw),
    function() local_clusters(rpois(625, 0.1), listw, "g_star"),
    function() local_clusters(runif(625) < 0.02, listw, "joincount"),
    function() local_clusters(rpois(625, people / 500), listw, population = people)
  )
  expect_lt(mean(sapply(runs, function(run) replicate(15, any(flagged(run()))))), 0.12)
})

test_that("a region of small populations is no cluster, and a real excess is", {
  withr::local_seed(1)
  people <- ifelse(within_disc(12, 12, 8), 100, 5000)
  cases <- rpois(2500, people * 0.01 * (1 + within_disc(35, 35)))
  result <- local_clusters(cases, nb2listw(queen), "g", population = people)
  raw <- local_clusters(cases / people, nb2listw(queen), "g")
  expect_gt(sum(raw$p.value[people == 100] < 0.01), 15)
  expect_lt(sum(flagged(result)[people == 100]), 3)
  expect_true(all(result$cluster[within_disc(35, 35, 2.5)] == "Hot spot"))
})

test_that("a city among small places is no cluster", {
  withr::local_seed(1)
  people <- ifelse(within_disc(12, 12, 9), 20000, 100)
  listw <- compact_weights(nb2listw(queen))
  p_values <- replicate(6, local_clusters(rpois(2500, people / 500), listw, population = people)$p.value)
  expect_lt(mean(p_values[people > 100, ] < 0.01), 0.025)
  expect_gt(mean(p_values[people == 100, ] < 0.05), 0.015)
})

test_that("every case of a join count is a test, and the class can be chosen", {
  case <- noise(2500) > 2 | within_disc(12, 12, 2)
  result <- local_clusters(case, nb2listw(queen), "joincount")
  expect_equal(is.na(result$p.value), !case)
  expect_true(all(result$p.value[case & result$statistic == 0] == 1))
  expect_false(anyNA(result$cluster))
  expect_true(all(result$cluster[within_disc(12, 12, 1)] == "Cluster"))
  for (same in list(
    local_clusters(as.double(case), nb2listw(queen), "joincount"),
    local_clusters(ifelse(case, "ill", "well"), nb2listw(queen), "joincount"),
    local_clusters(ifelse(case, "a", c("b", "c")), nb2listw(queen), "joincount", chosen = "a")
  )) {
    expect_equal(same, result, ignore_attr = c("variable", "values"))
  }
})

test_that("missing values and islands keep their rows, and are left out of the test", {
  listw <- nb2listw(quietly(droplinks(nc_nb, 7)), zero.policy = TRUE)
  x <- replace(nc$nonwhite, c(3, 50), NA)
  for (statistic in c("moran", "g_star", "geary")) {
    result <- local_clusters(x, listw, statistic, iseed = 1)
    expect_equal(which(is.na(result$cluster)), c(3, 7, 50))
    kept <- local_clusters(x[-c(3, 50)], quietly(subset(listw, !is.na(x))), statistic, iseed = 1)
    expect_equal(result[-c(3, 50), ], kept, ignore_attr = TRUE)
  }
  people <- replace(nc$births74, 1:2, c(NA, 0))
  expect_equal(which(is.na(local_clusters(nc$sids74, nc_lw, population = people)$cluster)), 1:2)
  expect_warning(flat <- local_clusters(rep(2, 100), nc_lw), class = "spautocor_warning_constant")
  expect_true(all(is.na(flat$cluster)))
})

test_that("the unit and origin of the values do not matter", {
  counts <- round(10 * nc$nonwhite)
  for (statistic in c("moran", "geary")) {
    run <- function(x) local_clusters(x, nc_lw, statistic, iseed = 1)$p.value
    for (x in list(counts * 1e-200, counts * 1e200, counts + 1e9)) expect_equal(run(x), run(counts))
  }
})

test_that("grids, compact weights and rasters give the result of a listw", {
  heights <- replace(volcano[1:20, 1:30], 45, NA)
  expected <- local_clusters(c(t(heights)), nb2listw(cell2nb(20, 30, "queen")))
  same <- function(result) expect_equal(as.list(result), as.list(expected), ignore_attr = "variable")
  same(local_clusters(heights, grid_weights(heights, type = "queen")))
  same(local_clusters(c(t(heights)), compact_weights(nb2listw(cell2nb(20, 30, "queen")))))
  needs("terra")
  raster <- terra::rast(heights)
  same(local_clusters(raster, grid_weights(raster, type = "queen")))
})

test_that("the result binds onto a map and tidies", {
  result <- local_clusters(nc$nonwhite, nb2listw(poly2nb(nc, row.names = nc$name)), fdr = 0.1)
  expect_equal(attributes(result)[c("statistic", "fdr", "variable")], list(
    statistic = "moran", fdr = 0.1, variable = "nc$nonwhite"
  ))
  table <- tidy.local_clusters(result)
  expect_named(table, c("region", "statistic", "z", "p.value", "p.adjusted", "cluster"))
  expect_equal(table$region, nc$name)
  needs("sf")
  expect_s3_class(cbind(nc, result), "sf")
  expect_equal(cbind(nc, result)$cluster, result$cluster)
})

test_that("a seed gives one result on any number of threads and any plan", {
  x <- noise(2500) + 2 * within_disc(12, 12)
  run <- function() {
    list(local_clusters(x, decaying), LOSH.mc(x, decaying, nsim = 9), licd_multi(x > 1, decaying, nsim = 3)[1:4])
  }
  expected <- with_threads(1, run())
  expect_identical(with_threads(2, run()), expected)
  needs("future")
  skip_on_cran()
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old))
  expect_identical(with_threads(2, run()), expected)
})

test_that("a time limit stops a long run", {
  xy <- scatter(1500)
  nb <- dnearneigh(xy, 0, 0.5)
  wide <- nb2listw(nb, lapply(nbdists(nb, xy), function(d) 1 - d))
  withr::defer(setTimeLimit())
  expect_error({
    setTimeLimit(elapsed = 0.3, transient = TRUE)
    local_clusters(noise(1500) + xy[, 1], wide, fdr = 1e-12)
  }, "time limit")
})

test_that("messages name the cause and the way out", {
  x <- nc$sids74
  people <- nc$births74
  expect_messages(
    local_clusters(x, nc_lw, "lisa"),
    local_clusters(x, nc_lw, fdr = 5),
    local_clusters(x, nc_lw, chosen = 1),
    local_clusters(x, nc_lw, "joincount"),
    local_clusters(x > 3, nc_lw, "joincount", chosen = "yes"),
    local_clusters(x > 3, nc_lw, "joincount", population = people),
    local_clusters(x, nc_lw, population = people[-1]),
    local_clusters(x, nc_lw, population = replace(people, 3, 0)),
    local_clusters(x, nc_lw, population = replace(people, 3, -1)),
    local_clusters(replace(x, 4, -1), nc_lw, population = people),
    local_clusters(x / people, nc_lw, population = people),
    local_clusters(1:2, nb2listw(cell2nb(1, 2))),
    hotspot(local_clusters(x, nc_lw))
  )
})
