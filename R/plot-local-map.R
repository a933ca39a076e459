#' Maps of a local test
#'
#' The cluster map colours each significant region by its class. The significance map shades it by its adjusted
#' p-value. The legends count the regions in each class, and the colours stay distinct under colour blindness.
#'
#' A local G is mapped as a hot or cold spot by the sign of its deviate, which describes the neighbourhood.
#' ([hotspot()] follows spdep, and goes by the region's own value.)
#'
#' @param result,object (local result) From any local test.
#' @param geometry (polygons, points, raster or grid_weights) The regions, in the order of the result.
#' @param type (character) `"cluster"`, `"significance"`, or both. `autoplot()` draws one.
#' @inheritParams hotspot
#' @param main (string or NULL) The title.
#' @param ... (any) For `autoplot()`, the other arguments of `local_map()`.
#' @return `local_map()`: invisibly, a data frame with each region's class on each map. `autoplot()`: a ggplot.
#' @examples
#' nc <- nc_sids()
#' result <- localmoran_perm(nc$nonwhite74 / nc$births74, nb2listw(poly2nb(nc)), nsim = 9999)
#' local_map(result, nc)
#' if (requireNamespace("ggplot2")) ggplot2::autoplot(result, nc)
#' @export
local_map <- function(result, geometry, type = c("cluster", "significance"), Prname = NULL, cutoff = 0.05,
                      p.adjust = "fdr", quadrant.type = "mean", main = NULL) {
  if (!is.character(type) || !length(type) %in% 1:2) refuse("type", "\"cluster\", \"significance\" or both", type)
  layers <- lapply(type, map_layer, result, Prname, cutoff, p.adjust, quadrant.type, main)
  map <- as_map(geometry)
  check_site_count(map$n, length(layers[[1]]$classes))
  drawing({
    if (length(layers) > 1) {
      sides <- (map$frame[3:4] - map$frame[1:2]) * c(1, map$aspect) / grDevices::dev.size()
      old <- graphics::par(mfrow = if (sides[1] > sides[2]) c(2, 1) else c(1, 2))
      on.exit(graphics::par(old))
    }
    for (layer in layers) draw_classes(map, layer)
  })
  invisible(list2DF(structure(lapply(layers, `[[`, "classes"), names = vapply(layers, `[[`, "", "type"))))
}

# Red and blue from the ColorBrewer RdBu scheme, which was chosen to be safe under colour blindness.
class_colours <- c(
  `High-High` = "#B2182B", `Low-Low` = "#2166AC", `High-Low` = "#F4A582", `Low-High` = "#92C5DE",
  `Hot spot` = "#B2182B", `Cold spot` = "#2166AC", `Other Positive` = "#F4A582", Positive = "#B2182B",
  Negative = "#92C5DE", Cluster = "#B2182B", `Not significant` = "#EBEBEB", `No p-value` = "#707070",
  `No data` = "#FFFFFF"
)

#' The `classes` of one map, with their `colours`, legend `labels`, and the `title` and `subtitle`
#' @noRd
map_layer <- function(type, result, Prname = NULL, cutoff = 0.05, p.adjust = "fdr", quadrant.type = "mean",
                      main = NULL) {
  type <- check_choice(type, c("cluster", "significance"))
  view <- local_view(result, quadrant.type)
  p_values <- adjusted_p(view, Prname, p.adjust)
  cutoff <- check_number(cutoff, 0, 1, open = TRUE)
  if (type == "cluster") {
    is_g <- inherits(result, "localG")
    found <- if (is_g) c("Cold spot", "Hot spot")[1 + (view$table[, 4] > 0)] else as.character(view$classes)
    colours <- class_colours[names(class_colours) %in% if (is_g) c("Cold spot", "Hot spot") else levels(view$classes)]
  } else {
    steps <- c(Filter(function(step) step < cutoff, c(0.001, 0.01, 0.05)), cutoff)
    colours <- utils::head(c("#3F007D", "#6A51A3", "#9E9AC8", "#CBC9E2"), length(steps))
    names(colours) <- paste("p <", as_text(steps))
    found <- names(colours)[findInterval(p_values, steps) + 1]
  }
  found[p_values >= cutoff] <- "Not significant"
  # A region with no join is not untested: it is plainly no cluster.
  found[is.na(p_values)] <- if (inherits(result, "local_jc_uni")) "Not significant" else "No p-value"
  if (inherits(view$omitted, "omit")) found <- pad_rows(found, view$omitted, always = TRUE)
  found[view$omitted] <- "No data"
  colours <- c(colours, class_colours[c("Not significant", intersect(c("No p-value", "No data"), found))])
  classes <- factor(found, names(colours))
  counts <- format(tabulate(classes, length(colours)), big.mark = ",", trim = TRUE)
  list(
    type = type,
    classes = classes,
    colours = colours,
    labels = paste0(names(colours), " (", counts, ")"),
    title = main %||% paste0(view$title, ": ", if (type == "cluster") "clusters" else "significance"),
    subtitle = paste0(
      "p < ",
      as_text(cutoff),
      if (p.adjust == "none") ", not adjusted" else paste0(", adjusted by ", p.adjust)
    )
  )
}

#' Draw a map of classes, with its legend below
#' @param map (list) From `as_map()`.
#' @param layer (list) From `map_layer()`.
#' @noRd
draw_classes <- function(map, layer) {
  entry_width <- max(graphics::strwidth(layer$labels, "inches", cex = 0.85)) + 0.45
  columns <- max(1, min(length(layer$labels), floor(graphics::par("fin")[1] / entry_width)))
  old <- graphics::par(mar = c(0.8 + ceiling(length(layer$labels) / columns), 0.5, 3, 0.5))
  on.exit(graphics::par(old))
  open_map(map)
  fill_map(map, layer$colours, as.integer(layer$classes), match("Not significant", names(layer$colours)))
  graphics::title(layer$title, line = 1.6)
  graphics::mtext(layer$subtitle, line = 0.4, cex = 0.85 * graphics::par("cex"))
  limits <- graphics::par("usr")
  graphics::legend(
    mean(limits[1:2]), limits[3], layer$labels,
    fill = layer$colours, border = "grey50", ncol = columns, xjust = 0.5, bty = "n", cex = 0.85, xpd = NA
  )
}
