#' The Moran scatterplot
#'
#' Plots the spatial lag against the variable. With row-standardised weights, the slope of the line is Moran's I.
#' Regions with a large influence on the line are marked, and the 30 with the largest Cook's distance are labelled.
#' Islands are grey. Above 5,000 regions the points become dots, and only six are marked and labelled.
#'
#' @inheritParams moran.test
#' @param y (numeric or NULL) A second variable to lag in place of `x`, for the bivariate plot.
#' @param labels (character, FALSE or NULL) A label for each region; by default the region ids.
#' @param xlab,ylab (string or NULL) The axis labels.
#' @param quiet (flag or NULL) `FALSE` prints the influential regions; `NULL` means the opposite of
#'   [get.VerboseOption()].
#' @param plot (flag) Whether to draw.
#' @param return_df (flag) `FALSE` returns the result of [stats::influence.measures()].
#' @param ... (any) Passed to [graphics::plot.default()].
#' @return Invisibly, a data frame of `x`, its lag `wx`, `is_inf`, `labels` and the influence measures.
#' @references Anselin (1996), in Spatial Analytical Perspectives on GIS, Taylor and Francis, 111-125.
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc, row.names = nc$name))
#' rate <- 1000 * nc$sids74 / nc$births74
#' moran.plot(rate, listw)
#' moran.plot(rate, listw, y = nc$nonwhite74 / nc$births74, ylab = "Lagged non-white share")
#' @export
moran.plot <- function(x, listw, y = NULL, zero.policy = attr(listw, "zero.policy"), spChk = NULL, labels = NULL,
                       xlab = NULL, ylab = NULL, quiet = NULL, plot = TRUE, return_df = TRUE, ...) {
  names <- c(label(substitute(x)), label(if (is.null(y)) substitute(x) else substitute(y)))
  sites <- local_sites(x, listw, zero.policy, spChk = spChk)
  lagged <- if (is.null(y)) sites$x else as_sites(y, listw, zero.policy, spChk = spChk, name = "y")$x
  values <- list2DF(list(x = unname(sites$x), wx = lag_values(sites$weights, lagged)))
  if (all(values$x == values$x[1])) abort("variable", "`x` is constant, so there is no line to draw.")
  line <- stats::lm(wx ~ x, values)
  influence <- stats::influence.measures(line)
  values$is_inf <- unname(rowSums(influence$is.inf, na.rm = TRUE) > 0)
  values$labels <- if (is.atomic(labels) && length(labels) == nrow(values)) labels else as_text(sites$ids)
  frame <- structure(list2DF(c(values, as.data.frame(influence$infmat))), xname = names[1])
  row.names(frame) <- as.character(seq_len(nrow(frame)))
  rownames(influence$infmat) <- values$labels
  if (check_flag(plot)) {
    titles <- list(xlab = xlab %||% names[1], ylab = ylab %||% paste("spatially lagged", names[2]))
    drawing(draw_moran_plot(frame, line, !sites$linked, !isFALSE(labels), c(titles, list(...))))
  }
  if (!check_flag(quiet %||% !settings$verbose, "quiet")) summary(influence)
  invisible(if (check_flag(return_df)) frame else influence)
}

#' Draw the scatterplot
#' @param frame (data frame) The result of `moran.plot()`.
#' @param line (lm) The fit.
#' @param islands (logical) The regions with no neighbours.
#' @param labelled (flag) Whether to write labels.
#' @param parameters (list) Graphical parameters.
#' @noRd
draw_moran_plot <- function(frame, line, islands, labelled, parameters) {
  crowded <- nrow(frame) > 5000
  plot_with(frame$x, frame$wx, if (crowded) list(pch = ".", col = "#00000060") else list(), parameters)
  graphics::points(frame$x[islands], frame$wx[islands], pch = 21, bg = "grey", cex = 1.6)
  graphics::abline(line, col = okabe_ito[["blue"]], lwd = 2)
  graphics::abline(h = mean(frame$wx), v = mean(frame$x), lty = 2)
  influential <- frame[frame$is_inf, ]
  leading <- utils::head(influential[order(-influential$cook.d), ], if (crowded) 6 else 30)
  marked <- if (crowded) leading else influential
  graphics::points(marked$x, marked$wx, pch = 9, cex = 1.2, col = okabe_ito[["vermilion"]])
  if (labelled && nrow(leading) > 0) {
    inward <- ifelse(leading$x > mean(range(frame$x)), 2, 4)
    graphics::text(leading$x, leading$wx, leading$labels, pos = inward, cex = 0.7)
  }
}
