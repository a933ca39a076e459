#' Is the autocorrelation real? A check in one call
#'
#' Tests Moran's I under several reasonable weights, before and after removing a trend, and says in plain words
#' whether the finding survives. It also reports islands, how far the dependence reaches, and the effective sample
#' size.
#'
#' Polygons get queen and rook contiguity, and all geometry gets the 4 and 8 nearest neighbours and the narrowest band
#' of distance that leaves no island, unless that has over 100 links for each site. The tests are two-sided, by
#' permutation, as in [autocor_screen()]. The reach is where the correlogram of the detrended values first enters its
#' envelope; above 5,000 sites it uses an even sample of them. The effective sample size is that of [mean_test()]
#' under the first weights.
#'
#' @param x (numeric, string or autocor_check) A value for each site, or the name of a column of `geometry`. Sites
#'   with a missing value are left out with a message. For the plot, a result.
#' @param geometry (matrix, data frame, sf, sfc or sp) Points or polygons.
#' @param degree (count) The degree of the trend surface; see [detrend()].
#' @param nsim (count) The permutations for each test.
#' @param alpha (number) The significance level.
#' @inheritParams knearneigh
#' @param ... (any) Ignored.
#' @return A list of class `autocor_check`: the `tests`, a row for each weights and trend; the `verdict` (`"robust"`,
#'   `"trend"`, `"fragile"` or `"none"`) and its `conclusion` in words; `robust`; the `islands` of each weights; the
#'   `reach` and its `correlogram`; and `effective_n`.
#' @examples
#' nc <- nc_sids()
#' check <- autocor_check(nc$nonwhite74 / nc$births74, nc)
#' check
#' plot(check)
#' @export
autocor_check <- function(x, geometry, degree = 2, nsim = 999, alpha = 0.05, longlat = NULL) {
  name <- label(substitute(x))
  points <- as_points(geometry, longlat, "geometry", centroids = TRUE)
  if (!missing(x) && is_string(x) && x %in% names(geometry)) {
    name <- x
    x <- geometry[[x]]
  }
  sites <- located_values(x, points)
  alpha <- check_number(alpha, 0, 1, open = TRUE)
  nsim <- check_nsim(nsim, fewest = ceiling(2 / alpha))
  trend <- trend_design(sites$points, check_count(degree, 1, 10))
  if (sites$points$n < ncol(trend) + 6) {
    abort("length", "The check needs at least ", ncol(trend) + 6, " sites with a value. Lower `degree`.")
  }
  if (standardise(sites$x)$constant) abort("constant", "`x` is constant, so it has no autocorrelation to check.")
  candidates <- candidate_weights(geometry, sites, points$n)
  tests <- do.call(
    rbind,
    Map(test_both_ways, candidates, names(candidates), list(sites$x), list(trend[, -1, drop = FALSE]), nsim)
  )
  correlogram <- reach_correlogram(qr.resid(qr(trend), sites$x), sites$points, name)
  verdict <- judge(tests, alpha)
  structure(class = "autocor_check", list(
    variable = name, n = sites$points$n, degree = degree, alpha = alpha, tests = `row.names<-`(tests, NULL),
    verdict = verdict, robust = verdict == "robust", conclusion = conclusion(verdict, tests, alpha),
    islands = lapply(candidates, function(weights) sites$rows[degrees(weights) == 0]), correlogram = correlogram,
    reach = reach_of(correlogram), effective_n = suppressWarnings(mean_test(sites$x, candidates[[1]])$effective.n)
  ))
}

#' Several reasonable weights on the sites that have a value
#' @param sites (list) From `located_values()`.
#' @param total (count) The sites before any was dropped.
#' @noRd
candidate_weights <- function(geometry, sites, total) {
  points <- sites$points
  touching <- function(queen) {
    graph <- contiguity_graph(
      as_areas(geometry, "geometry"),
      check_snap(NULL, geometry),
      queen,
      FALSE,
      geometry_ids(geometry)
    )
    core(wrap__subset_graph, graph, seq_len(total) %in% sites$rows)$graph
  }
  nearest <- function(k) nearest_graph(nearest_table(points, k), FALSE)
  graphs <- if (is_areal(geometry)) list(queen = touching(TRUE), rook = touching(FALSE))
  for (k in Filter(function(k) k < points$n - 2, c(4, 8))) graphs[[paste(k, "nearest")]] <- nearest(k)
  old <- options(spautocor.max_links = min(max_links(), 100 * points$n, points$n * (points$n - 1) / 2))
  on.exit(options(old))
  widest <- max(link_lengths(nearest(1), points))
  graphs$`distance band` <- tryCatch(band_graph(points, c(0, widest)), spautocor_error_limit = function(error) NULL)
  graphs <- Filter(function(graph) sum(degrees(graph) > 0) > points$n / 2, graphs)
  lapply(graphs, function(graph) new_compact_weights(styled_weights(graph, NULL, "W", NULL), NULL, TRUE))
}

#' The two rows of one weights
#' @param weights (compact_weights) The weights.
#' @param name (string) Their name.
#' @param covariates (matrix) The trend.
#' @noRd
test_both_ways <- function(weights, name, x, covariates, nsim) {
  test <- function(covariates) {
    suppressWarnings(autocor_screen(x, weights, nsim = nsim, covariates = covariates, alternative = "two.sided"))
  }
  found <- rbind(test(NULL), test(covariates))
  data.frame(
    weights = name, detrended = c(FALSE, TRUE), links = length(weights$targets) / length(x),
    islands = sum(degrees(weights) == 0), found[c("statistic", "expectation", "variance", "p.value")]
  )
}

#' The correlogram from which the reach is read
#' @param residuals (double) The detrended values.
#' @param name (string) The variable.
#' @noRd
reach_correlogram <- function(residuals, points, name) {
  rows <- spread_sample(points$n, 5000)
  sample <- new_points(points$coords[rows, , drop = FALSE], points$metric)
  spacing <- stats::median(link_lengths(nearest_graph(nearest_table(sample, 1), FALSE), sample))
  cutoff <- max(default_cutoff(sample), 3 * spacing)
  # Rings widen with distance, so that a short reach is resolved as well as a long one.
  first <- max(1.5 * spacing, cutoff / 200)
  breaks <- unique(c(0, first + (cutoff - first) * seq(0, 1, length.out = min(12, ceiling(cutoff / first)))^1.5))
  correlogram <- suppressWarnings(ring_correlogram(
    residuals[rows],
    sample,
    breaks,
    FALSE,
    639,
    "two.sided",
    0.95,
    "none"
  ))
  structure(correlogram, variable = paste(name, "less its trend"))
}

#' The upper edge of the last of the first rings that lie above their envelope; infinite if all do
#' @param correlogram (distance_correlogram) The rings.
#' @noRd
reach_of <- function(correlogram) {
  rings <- correlogram[!is.na(correlogram$statistic), ]
  above <- sum(cumprod(rings$statistic > rings$envelope.high))
  if (above > 0 && above == nrow(rings)) Inf else c(0, rings$upper)[above + 1]
}

#' The sign of each significant test, and zero for the others
#' @param tests (data frame) The tests.
#' @noRd
finding_signs <- function(tests, alpha) {
  ifelse((tests$p.value <= alpha) %in% TRUE, sign(tests$statistic - tests$expectation), 0)
}

#' The verdict in one word
#' @noRd
judge <- function(tests, alpha) {
  signs <- finding_signs(tests, alpha)
  raw <- signs[!tests$detrended]
  if (all(signs == 0)) return("none")
  if (abs(sum(signs)) == length(signs)) return("robust")
  if (abs(sum(raw)) == length(raw) && !any(signs[tests$detrended] == raw[1])) "trend" else "fragile"
}

#' The verdict in a sentence
#' @param verdict (string) From `judge()`.
#' @noRd
conclusion <- function(verdict, tests, alpha) {
  signs <- finding_signs(tests, alpha)
  kind <- if (sum(signs) >= 0) "Neighbours are alike" else "Neighbours differ"
  share <- function(detrended) paste(sum(signs[tests$detrended == detrended] != 0), "of", nrow(tests) / 2)
  switch(
    verdict,
    robust = paste0("Robust. ", kind, " under all the weights tried, and still after removing the trend."),
    trend = paste0(
      "Not robust. ",
      kind,
      ", but a smooth trend across the map explains that: it goes once the trend is removed."
    ),
    none = "No sign of autocorrelation under any of the weights tried, with or without the trend.",
    paste0(
      "Not robust. The test is significant under ",
      share(FALSE),
      " weights, and under ",
      share(TRUE),
      " after removing the trend. Choose the weights from what you know of the process, and report that it matters."
    )
  )
}
