# Measures how often the usual calls and ours go wrong, on data whose truth is known. It needs spdep and Matrix.
#   Rscript error-rates.R [--out=FILE]
suppressMessages(library(spautocor))
options(warn = -1, width = 200)
set.seed(1)

scatter <- function(n) cbind(east = stats::runif(n), north = stats::runif(n))
nearest <- function(xy) nb2listw(knn2nb(knearneigh(xy, 6)))
sparse_counts <- function(n, share) {
  replace(numeric(n), sample(n, max(2, share * n)), 1) * (1 + stats::rnbinom(n, size = 0.5, mu = 2))
}

#' A function that draws Gaussian fields with an exponential covariance
#' @param xy (matrix) The sites.
#' @param range (number) The distance at which the correlation is 1 / e.
field_on <- function(xy, range) {
  root <- chol(exp(-as.matrix(stats::dist(xy)) / range))
  function() drop(stats::rnorm(nrow(xy)) %*% root)
}

#' One row of the results
#' @param question,usual,ours (string) What is counted, and the two calls.
#' @param wanted (string) What a right method gives.
#' @param runs (count) The simulated data sets.
#' @param trial (function) Simulates one, and gives the outcome of the usual call and of ours.
measure <- function(question, wanted, usual, ours, runs, trial) {
  rates <- signif(rowMeans(replicate(runs, suppressMessages(trial()))), 3)
  data.frame(question, wanted, runs, usual, usual_rate = rates[1], ours, our_rate = rates[2])
}

listw <- nearest(scatter(2000))
# Our versions of spdep's tests stand in for them below, because they are quicker. So first, they must agree.
probe <- sparse_counts(2000, 0.02)
stopifnot(
  all.equal(moran.test(probe, listw)$p.value, spdep::moran.test(probe, listw)$p.value),
  all.equal(localmoran(probe, listw)[, 5], spdep::localmoran(probe, listw)[, 5])
)

any_cluster <- function(x) {
  usual <- hotspot(localmoran(x, listw), cutoff = 0.05)
  c(any(!is.na(usual)), any(local_clusters(x, listw)$cluster != "Not significant"))
}
grid <- grid_weights(100, 100, "queen")
from_centre <- sqrt(rowSums((expand.grid(1:100, 1:100) - 50)^2))
sites <- scatter(300)
site_weights <- nearest(sites)
smooth_field <- field_on(sites, 0.15)
spread <- solve(diag(300) - 0.7 * listw2mat(site_weights))

results <- rbind(
  measure(
    "Sparse counts of pure noise: share of tests with p below 0.001", "0.001",
    "spdep: moran.test()", "moran.test(tail = \"skewed\")", 5000, function() {
      x <- sparse_counts(300, 0.05)
      c(moran.test(x, site_weights)$p.value, moran.test(x, site_weights, tail = "skewed")$p.value) <= 0.001
    }
  ),
  measure(
    "2,000 sparse genes of pure noise: discoveries in each screen", "under 0.1",
    "spdep: moran.test(), p.adjust()", "autocor_screen()", 20, function() {
      genes <- vapply(exp(stats::runif(2000, log(0.002), log(0.2))), sparse_counts, numeric(2000), n = 2000)
      found <- function(...) sum(autocor_screen(genes, listw, ...)$p.adjusted <= 0.05)
      c(found(tail = "normal"), found())
    }
  ),
  measure(
    "Skewed noise: share of maps with a cluster", "at most 0.05",
    "spdep: hotspot(localmoran())", "local_clusters()", 200, function() any_cluster(stats::rlnorm(2000, 0, 1.5))
  ),
  measure(
    "Rare events at random: share of maps with a cluster", "at most 0.05",
    "spdep: hotspot(localmoran())", "local_clusters()", 200, function() any_cluster(sample(rep(1:0, c(40, 1960))))
  ),
  measure(
    "One strong cluster among 10,000 cells: share of its core found", "near 1",
    "spdep: hotspot(localmoran_perm())", "local_clusters()", 20, function() {
      x <- stats::rnorm(10000) + 2 * (from_centre <= 4)
      usual <- !is.na(hotspot(localmoran_perm(x, grid), cutoff = 0.05))
      colMeans(cbind(usual, local_clusters(x, grid)$cluster != "Not significant")[from_centre < 2.5, ])
    }
  ),
  measure(
    "Two unrelated smooth fields: share called related", "0.05",
    "spdep: moran_bv()", "spatial_cor_test()", 400, function() {
      x <- smooth_field()
      y <- smooth_field()
      c(pseudo_p(moran_bv(x, y, site_weights, 199), "two.sided"), spatial_cor_test(x, y, sites)$p.value) <= 0.05
    }
  ),
  measure(
    "A field with a nugget: share of 95% intervals that cover the mean", "0.95",
    "t.test()", "mean_test(coords = )", 200, function() {
      x <- smooth_field() + stats::rnorm(300)
      c(stats::t.test(x)$p.value, mean_test(x, coords = sites)$p.value) > 0.05
    }
  ),
  measure(
    "Noise: share of correlograms that leave their envelope", "0.05",
    "the envelope at each distance", "the global envelope", 400, function() {
      rings <- distance_correlogram(stats::rnorm(300), sites, nsim = 199)
      leaves <- rings$statistic < rings$envelope.low | rings$statistic > rings$envelope.high
      c(any(leaves), attr(rings, "global.p") <= 0.05)
    }
  ),
  measure(
    "Unequal variances: share of 95% intervals that cover a slope", "0.95",
    "maximum likelihood, as in spatialreg", "spatial_lm(robust = TRUE)", 200, function() {
      table <- data.frame(x = stats::rnorm(300))
      table$y <- drop(table$x + spread %*% (stats::rnorm(300) * abs(table$x)))
      covers <- function(...) prod(stats::confint(spatial_lm(y ~ x, table, site_weights, "error", ...))["x", ] - 1) < 0
      c(covers(), covers(robust = TRUE))
    }
  )
)
print(results[-c(4, 6)], row.names = FALSE)
out <- sub("^--out=", "", grep("^--out=", commandArgs(TRUE), value = TRUE))
if (length(out) == 1) utils::write.csv(results, out, row.names = FALSE)
