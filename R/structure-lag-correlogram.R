#' Correlogram by order of neighbours
#'
#' Shows how autocorrelation falls with the number of steps between regions. The neighbours of order 2 are the
#' neighbours of a region's neighbours, and so on. Orders that the map does not reach are left out with a warning.
#'
#' @param neighbours (nb) The first-order neighbours.
#' @param var (numeric) A value for each region.
#' @param order (count) The highest order.
#' @param method (string) `"corr"` for the correlation of the values with their lags, `"I"` for Moran's I, or `"C"`
#'   for Geary's C.
#' @param style (string) The style of the weights at each order; see [nb2listw()].
#' @param zero.policy (flag or NULL) Allow regions with no neighbours at some order.
#' @inheritParams moran.test
#' @param x,object (spcor) A result.
#' @param p.adj.method (string) A method of [stats::p.adjust()] for the printed p-values.
#' @param main,ylab,ylim (string or numeric) As in [graphics::plot.default()].
#' @param ... (any) Passed to [stats::printCoefmat()] or to the plot.
#' @return A list of class `spcor`. Its `res` has a correlation for each order or, for `"I"` and `"C"`, a row for each
#'   order with the statistic, its expectation and its variance. The plot shades two standard deviations on either side
#'   of the expectation.
#' @seealso [distance_correlogram()] for a correlogram by distance, and [nblag()] for the neighbours of each order.
#' @concept spatial correlogram
#' @concept higher-order neighbours
#' @examples
#' nc <- nc_sids()
#' result <- sp.correlogram(poly2nb(nc), nc$nonwhite74 / nc$births74, order = 6, method = "I")
#' result
#' plot(result)
#' @export
sp.correlogram <- function(neighbours, var, order = 1, method = "corr", style = "W", randomisation = TRUE,
                           zero.policy = NULL, spChk = NULL) {
  graph <- as_graph(neighbours)
  method <- check_choice(method, c("corr", "I", "C"))
  style <- check_choice(style, styles)
  check_flag(randomisation)
  first <- new_compact_weights(c(with_values(graph), style = "B"), graph$ids, NULL)
  scores <- standardise(as_sites(var, first, zero.policy, spChk = spChk, name = "var")$x, "var")
  lags <- reached_lags(neighbours, graph, check_count(order, 1, 10000), if (method == "corr") 3 else 4)
  of_lag <- function(lag) {
    weights <- styled_weights(lags[[lag]], NULL, style, graph$ids)
    if (length(weights$islands) > 0 && !allows_islands(zero.policy)) {
      refuse_islands(paste(name_rows(weights$islands, graph$ids), "at order", lag), FALSE)
    }
    lag_statistic(weights, scores, method, randomisation)
  }
  res <- t(vapply(seq_along(lags), of_lag, numeric(if (method == "corr") 1 else 3)))
  if (method == "corr") res <- structure(c(res), names = seq_along(lags)) else rownames(res) <- seq_along(lags)
  structure(
    list(res = res, method = method, cardnos = lapply(lags, degree_table), var = label(substitute(var))),
    class = "spcor"
  )
}

#' The flat graphs of the orders at which enough regions have neighbours
#' @param order,fewest (count) The highest order, and how many regions are enough.
#' @noRd
reached_lags <- function(neighbours, graph, order, fewest) {
  lags <- lag_graphs(neighbours, graph, order)
  lags <- lags[cumprod(vapply(lags, function(lag) sum(degrees(lag) > 0) >= fewest, NA)) == 1]
  if (length(lags) == 0) abort("length", "A correlogram needs at least ", fewest, " regions with neighbours.")
  if (length(lags) < order) {
    beyond <- enumerate((length(lags) + 1):order)
    warn(
      "lags", "Leaving out lags beyond the map's reach, where under ", fewest, " regions have neighbours: ", beyond, "."
    )
  }
  lags
}

#' The correlation, or the statistic and its moments, at one order
#' @param weights (list) Flat weights.
#' @param scores (list) From `standardise()`.
#' @noRd
lag_statistic <- function(weights, scores, method, randomisation) {
  if (method == "corr") {
    lagged <- lag_values(weights, scores$z + if (scores$constant) 0 else scores$mean / scores$spread)
    return(if (scores$constant || all(lagged == lagged[1])) NA_real_ else stats::cor(scores$z, lagged))
  }
  sums <- c(weight_sums(weights), kurtosis = scores$kurtosis)
  sums$cross <- if (scores$constant) {
    NA
  } else {
    cross_product(weights, if (method == "I") "product" else "squared", scores$z) / scores$count
  }
  unlist(
    (if (method == "I") moran_moments else geary_moments)(sums, tested_count(sums, TRUE), randomisation),
    use.names = FALSE
  )
}

#' The table of a graph's degrees, without the cost of `table()`
#' @param graph (list) A flat graph.
#' @noRd
degree_table <- function(graph) {
  counts <- tabulate(degrees(graph) + 1L)
  as.table(array(counts[counts > 0], dimnames = structure(list(which(counts > 0) - 1L), names = "")))
}

#' A correlogram as a data frame
#' @noRd
correlogram_table <- function(x, p.adj.method = "none") {
  if (missing(x) || !is_correlogram(x)) refuse("x", "the result of sp.correlogram()", x)
  regions <- vapply(x$cardnos, function(counts) sum(counts[names(counts) != "0"]), 0)
  if (!is.matrix(x$res)) return(data.frame(lag = seq_along(x$res), regions, estimate = unname(x$res)))
  res <- unname(x$res)
  z <- deviate(res[, 1] - res[, 2], res[, 3], 0)
  data.frame(
    lag = seq_along(z), regions, estimate = res[, 1], expectation = res[, 2], variance = res[, 3], statistic = z,
    p.value = stats::p.adjust(normal_p(z, "two.sided"), check_choice(p.adj.method, stats::p.adjust.methods))
  )
}

#' Whether an object has the parts of a correlogram
#' @noRd
is_correlogram <- function(x) {
  is.list(x) && isTRUE(x$method %in% names(correlogram_names)) && is.numeric(x$res) &&
    all(NCOL(x$res) %in% c(1, 3), length(x$cardnos) == NROW(x$res), vapply(x$cardnos, is.table, NA))
}

correlogram_names <- c(I = "Moran's I", C = "Geary's C", corr = "Spatial autocorrelation")

#' @rdname sp.correlogram
#' @rawNamespace S3method(base::print, spcor)
print.spcor <- function(x, p.adj.method = "none", ...) {
  table <- correlogram_table(x, p.adj.method)
  cat("Spatial correlogram for ", x$var, " \nmethod: ", correlogram_names[x$method], "\n", sep = "")
  if (!is.matrix(x$res)) return(invisible(print(x$res)))
  shown <- as.matrix(table[-(1:2)])
  dimnames(shown) <- list(
    paste0(table$lag, " (", as_text(table$regions), ")"),
    c("estimate", "expectation", "variance", "standard deviate", "Pr(I) two sided")
  )
  stats::printCoefmat(shown, ...)
  invisible(shown)
}

#' @rdname sp.correlogram
#' @rawNamespace S3method(base::plot, spcor)
plot.spcor <- function(x, main, ylab, ylim, ...) {
  given <- list(main = if (!missing(main)) main, ylab = if (!missing(ylab)) ylab, ylim = if (!missing(ylim)) ylim)
  draw_chart(lag_chart(x), c(Filter(Negate(is.null), given), list(...)))
  invisible(x)
}

#' The chart of a correlogram by order
#' @noRd
lag_chart <- function(x) {
  table <- correlogram_table(x)
  null <- table$expectation %||% 0
  spread <- 2 * sqrt(pmax(table$variance, 0))
  new_chart(
    points = data.frame(x = table$lag, y = table$estimate, hollow = (table$p.value %||% 0) >= 0.05),
    band = if (is.matrix(x$res)) data.frame(x = table$lag, low = null - spread, high = null + spread),
    level = null[1], joined = TRUE, breaks = table$lag, title = x$var, xlab = "Order of neighbours",
    ylab = correlogram_names[[x$method]]
  )
}
