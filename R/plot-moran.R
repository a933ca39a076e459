#' The Moran scatterplot
#'
#' Plots the spatial lag of a variable against the variable. The dashed lines at the two means divide the plot into the
#' High-High, Low-High, Low-Low and High-Low quadrants. With row-standardised weights and one variable, the slope of
#' the line is Moran's I.
#'
#' `moran.plot()` is spdep's function, and returns its table. `moran_scatterplot()` draws the same picture, and returns
#' an object that `autoplot()` draws with ggplot2.
#'
#' Regions with a large influence on the line are marked. Of those, the 30 with the largest Cook's distance are
#' labelled, as far as there is room. Above 5,000 regions the points become dots, and only six are marked.
#'
#' An island, which is a region with no neighbours, is drawn in grey. With row-standardised weights, Moran's I treats
#' an island as if its lag were the mean of the variable, so it is drawn at that height, and the line and the marks
#' follow. The table of `moran.plot()` gives it a lag of zero, as spdep's does. A line fitted to that table therefore
#' does not have the slope I.
#'
#' @param x (numeric) A value for each region, with none missing.
#' @inheritParams moran.test
#' @param y (numeric or NULL) A second variable to lag in place of `x`, for the bivariate plot.
#' @param labels (character, FALSE or NULL) A label for each region; by default the region ids.
#' @param xlab,ylab (string or NULL) The axis labels.
#' @param quiet (flag or NULL) `FALSE` prints the influential regions; `NULL` means the opposite of
#'   [get.VerboseOption()].
#' @param plot (flag) Whether to draw.
#' @param return_df (flag) `FALSE` returns the result of [stats::influence.measures()].
#' @param object (moran_scatterplot) What to draw.
#' @param ... (any) Passed to [graphics::plot.default()]. `autoplot()` ignores them.
#' @return `moran.plot()` invisibly returns a data frame of `x`, its lag `wx`, `is_inf`, `labels` and the influence
#'   measures. `moran_scatterplot()` invisibly returns a list of class `moran_scatterplot`, with the `sites` as they are
#'   drawn, and the `intercept` and `slope` of the line.
#' @references Anselin (1996), in Spatial Analytical Perspectives on GIS, Taylor and Francis, 111-125.
#' @seealso [moran.test()] tests the slope. [local_clusters()] finds which regions of each quadrant are significant.
#' @concept Moran's I
#' @concept spatial lag
#' @concept LISA
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc, row.names = nc$name))
#' share <- nc$nonwhite74 / nc$births74
#' moran.plot(share, listw)
#' moran.plot(share, listw, y = log(nc$births74))
#' if (requireNamespace("ggplot2")) ggplot2::autoplot(moran_scatterplot(share, listw, plot = FALSE))
#' @export
moran.plot <- function(x, listw, y = NULL, zero.policy = attr(listw, "zero.policy"), spChk = NULL, labels = NULL,
                       xlab = NULL, ylab = NULL, quiet = NULL, plot = TRUE, return_df = TRUE, ...) {
  names <- c(label(substitute(x)), label(if (is.null(y)) substitute(x) else substitute(y)))
  pairs <- lag_pairs(x, listw, y, zero.policy, spChk, labels)
  values <- pairs$values
  influence <- stats::influence.measures(stats::lm(wx ~ x, values))
  columns <- list(is_inf = is_influential(influence), labels = pairs$labels)
  frame <- structure(list2DF(c(values, columns, as.data.frame(influence$infmat))), xname = names[1])
  row.names(frame) <- as.character(seq_len(nrow(frame)))
  rownames(influence$infmat) <- pairs$labels
  if (check_flag(plot)) {
    scatter <- new_moran_scatterplot(pairs, names, !isFALSE(labels), xlab, ylab, influence)
    drawing(draw_moran_plot(scatter, list(...)))
  }
  if (!check_flag(quiet %||% !settings$verbose, "quiet")) summary(influence)
  invisible(if (check_flag(return_df)) frame else influence)
}

#' @rdname moran.plot
#' @export
moran_scatterplot <- function(x, listw, y = NULL, zero.policy = attr(listw, "zero.policy"), labels = NULL,
                              xlab = NULL, ylab = NULL, plot = TRUE, ...) {
  names <- c(label(substitute(x)), label(if (is.null(y)) substitute(x) else substitute(y)))
  pairs <- lag_pairs(x, listw, y, zero.policy, NULL, labels)
  scatter <- new_moran_scatterplot(pairs, names, !isFALSE(labels), xlab, ylab)
  if (check_flag(plot)) drawing(draw_moran_plot(scatter, list(...)))
  invisible(scatter)
}

#' The `values` and lags of a scatterplot, with their `labels`, the `islands`, and the `island_lag` at which those count
#' @noRd
lag_pairs <- function(x, listw, y, zero.policy, spChk, labels) {
  sites <- local_sites(x, listw, zero.policy, spChk = spChk)
  lagged <- if (is.null(y)) sites$x else as_sites(y, listw, zero.policy, spChk = spChk, name = "y")$x
  values <- list2DF(list(x = unname(sites$x), wx = lag_values(sites$weights, lagged)))
  if (all(values$x == values$x[1])) abort("variable", "`x` is constant, so there is no line to draw.")
  if (!is.finite(stats::var(values$x) + stats::var(values$wx))) {
    abort("variable", "The values or their lags are too large to fit a line to. Change their unit.")
  }
  averaged <- all(abs(lag_values(sites$weights, rep(1, nrow(values)))[sites$linked] - 1) < 1e-8)
  list(
    values = values, islands = !sites$linked, island_lag = if (averaged) mean(lagged) else 0,
    labels = if (is.atomic(labels) && length(labels) == nrow(values)) labels else as_text(sites$ids),
    slope_is_moran = averaged && is.null(y)
  )
}

#' Whether any measure finds each region influential
#' @param influence (infl) From `influence.measures()`.
#' @noRd
is_influential <- function(influence) {
  unname(rowSums(influence$is.inf, na.rm = TRUE) > 0)
}

#' Describe a Moran scatterplot
#' @param pairs (list) From `lag_pairs()`.
#' @param names (character) The variable, and the one that is lagged.
#' @param labelled (flag) Whether to write labels.
#' @param influence (infl or NULL) The measures of the table, which serve where there are no islands.
#' @noRd
new_moran_scatterplot <- function(pairs, names, labelled, xlab, ylab, influence = NULL) {
  sites <- pairs$values
  sites$wx[pairs$islands] <- pairs$island_lag
  line <- stats::lm(wx ~ x, sites)
  if (is.null(influence) || any(pairs$islands)) influence <- stats::influence.measures(line)
  sites[c("island", "influential", "labels")] <- list(pairs$islands, is_influential(influence), pairs$labels)
  crowded <- nrow(sites) > 5000
  marked <- which(sites$influential)
  marked <- utils::head(marked[order(-influence$infmat[marked, "cook.d"])], if (crowded) 6 else Inf)
  slope <- stats::cov(sites$x, sites$wx) / stats::var(sites$x)
  structure(class = "moran_scatterplot", list(
    sites = sites, intercept = mean(sites$wx) - slope * mean(sites$x), slope = slope,
    slope_is_moran = pairs$slope_is_moran, crowded = crowded, marked = marked,
    labelled = utils::head(marked, if (labelled) 30 else 0),
    xlab = xlab %||% names[1], ylab = ylab %||% paste("spatially lagged", names[2])
  ))
}

#' Draw the scatterplot
#' @param scatter (moran_scatterplot) What to draw.
#' @param parameters (list) Graphical parameters.
#' @noRd
draw_moran_plot <- function(scatter, parameters) {
  sites <- scatter$sites
  defaults <- c(scatter[c("xlab", "ylab")], if (scatter$crowded) list(pch = ".", col = "#00000060"))
  plot_with(sites$x, sites$wx, defaults, parameters)
  graphics::points(sites$x[sites$island], sites$wx[sites$island], pch = 21, bg = "grey", cex = 1.2)
  graphics::abline(scatter$intercept, scatter$slope, col = okabe_ito[["blue"]], lwd = 2)
  graphics::abline(h = mean(sites$wx), v = mean(sites$x), lty = 2)
  marked <- sites[scatter$marked, ]
  graphics::points(marked$x, marked$wx, pch = 9, cex = 1.2, col = okabe_ito[["vermilion"]])
  named <- sites[scatter$labelled, ]
  inward <- ifelse(named$x > mean(range(sites$x)), -1, 1)
  shown <- legible_labels(named$x, named$wx, as.character(named$labels), 0.7, inward)
  if (any(shown)) {
    graphics::text(named$x[shown], named$wx[shown], named$labels[shown], pos = 3 + inward[shown], cex = 0.7)
  }
}

#' @export
plot.moran_scatterplot <- function(x, ...) {
  drawing(draw_moran_plot(x, list(...)))
  invisible(x)
}

#' @export
print.moran_scatterplot <- function(x, ...) {
  cat("Moran scatterplot of ", counted(nrow(x$sites), "region"), ". ", slope_in_words(x), "\n", sep = "")
  invisible(x)
}

#' The slope of a Moran scatterplot, under its true name
#' @noRd
slope_in_words <- function(scatter) {
  paste(if (scatter$slope_is_moran) "Moran's I =" else "Slope =", format(scatter$slope, digits = 3))
}

#' @rdname moran.plot
#' @exportS3Method ggplot2::autoplot
autoplot.moran_scatterplot <- function(object, ...) {
  sites <- object$sites
  at <- mapping(x = "x", y = "wx")
  named <- sites[object$labelled, ]
  named$hjust <- as.double(named$x > mean(range(sites$x)))
  named$x <- named$x + (0.5 - named$hjust) * 0.03 * diff(range(sites$x))
  ggplot2::ggplot() +
    ggplot2::geom_point(at, sites, shape = if (object$crowded) "." else 1, colour = "grey25") +
    ggplot2::geom_abline(intercept = object$intercept, slope = object$slope, colour = okabe_ito[["blue"]]) +
    ggplot2::geom_hline(yintercept = mean(sites$wx), linetype = 2, colour = "grey40") +
    ggplot2::geom_vline(xintercept = mean(sites$x), linetype = 2, colour = "grey40") +
    ggplot2::geom_point(at, sites[sites$island, ], shape = 21, size = 2, fill = "grey") +
    ggplot2::geom_point(at, sites[object$marked, ], shape = 9, size = 2.2, colour = okabe_ito[["vermilion"]]) +
    ggplot2::geom_text(
      mapping(x = "x", y = "wx", label = "labels", hjust = "hjust"), named,
      size = 2.8, check_overlap = TRUE
    ) +
    ggplot2::labs(x = object$xlab, y = object$ylab, subtitle = slope_in_words(object)) +
    ggplot2::theme_bw()
}
