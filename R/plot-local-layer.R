# What a map of a local test shows, whatever draws it.

# Red and blue from the ColorBrewer RdBu scheme, which was chosen to be safe under colour blindness.
class_colours <- c(
  `High-High` = "#B2182B", `Low-Low` = "#2166AC", `High-Low` = "#F4A582", `Low-High` = "#92C5DE",
  `Hot spot` = "#B2182B", `Cold spot` = "#2166AC", `Other Positive` = "#F4A582", Positive = "#B2182B",
  Negative = "#92C5DE", Cluster = "#B2182B", `Not significant` = "#EBEBEB", `No p-value` = "#999999",
  `Not tested` = "#FFFFFF", `No data` = "#FFFFFF"
)

# The classes that are no finding.
quiet_classes <- c("Not significant", "No p-value", "Not tested", "No data")

#' What a local test found, with a value for every site, dropped ones included
#' @param result (any) The result.
#' @param cutoff (number or NULL) NULL where the user gave none.
#' @return The `class` of each site as text, the `levels` that a finding can have, the `statistic`, its `p.value` and
#'   `p.adjusted`, the `cutoff`, any region `ids`, and the test's `title` and `subtitle`.
#' @noRd
local_findings <- function(result, Prname = NULL, cutoff = NULL, p.adjust = NULL, quadrant.type = NULL) {
  if (!missing(result) && inherits(result, "local_clusters")) {
    return(cluster_findings(result, cutoff, list(Prname = Prname, p.adjust = p.adjust, quadrant.type = quadrant.type)))
  }
  view <- local_view(result, quadrant.type %||% "mean")
  cutoff <- check_number(cutoff %||% 0.05, 0, 1, open = TRUE, name = "cutoff")
  method <- check_choice(p.adjust %||% "fdr", stats::p.adjust.methods, "p.adjust")
  adjusted <- adjusted_p(view, Prname, method, cutoff)
  # hotspot() follows spdep, and classes a local G by the site's own value. A hot spot is a high neighbourhood.
  classes <- view$classes
  if (inherits(result, "localG")) classes <- factor(view$table[, 4] > 0, c(TRUE, FALSE), c("Hot spot", "Cold spot"))
  class <- replace(as.character(classes), which(adjusted >= cutoff), "Not significant")
  # A region with no join is not untested: it is plainly no cluster.
  class[is.na(adjusted)] <- if (inherits(result, "local_jc_uni")) "Not significant" else "No p-value"
  class[is.na(class)] <- "Not significant"
  sites <- list(
    class = class, statistic = view$table[, 1], p.value = adjusted_p(view, Prname, "none", NULL),
    p.adjusted = adjusted, ids = rownames(view$table)
  )
  if (inherits(view$omitted, "omit")) {
    sites <- lapply(Filter(length, sites), pad_rows, view$omitted, always = TRUE)
  }
  sites$class[view$omitted] <- "No data"
  c(lapply(sites, unname), list(
    levels = levels(classes), cutoff = cutoff, title = local_title(result, view),
    subtitle = significance_in_words(cutoff, method)
  ))
}

#' What counts as significant, for a subtitle
#' @param method (string) One of `p.adjust.methods`.
#' @noRd
significance_in_words <- function(cutoff, method) {
  if (method %in% c("fdr", "BH")) return(paste0("False discovery rate ", as_text(100 * cutoff), "%"))
  adjustment <- switch(
    method,
    none = "not adjusted for multiple tests",
    BY = "adjusted by Benjamini and Yekutieli's method",
    paste0("adjusted by ", toupper(substr(method, 1, 1)), substring(method, 2), "'s method")
  )
  paste0("p < ", as_text(cutoff), ", ", adjustment)
}

#' The name of a local test
#' @param view (list) From `local_view()`.
#' @noRd
local_title <- function(result, view) {
  if (inherits(result, "localG")) return(if (isTRUE(attr(result, "gstari"))) "Getis-Ord Gi*" else "Getis-Ord Gi")
  if ("Ibvi" %in% colnames(view$table)) "Bivariate local Moran's I" else view$title
}

#' The findings of `local_clusters()`, which has already decided what is significant
#' @param others (list) The arguments that do not apply to it, NULL where they were not given.
#' @noRd
cluster_findings <- function(result, cutoff, others) {
  numbers <- c("statistic", "p.value", "p.adjusted")
  whole <- is.data.frame(result) && all(c(numbers, "cluster") %in% names(result)) &&
    is.factor(result$cluster) && all(vapply(unclass(result)[numbers], is.numeric, NA))
  fdr <- attr(result, "fdr")
  if (!whole || is.na(one_number(fdr))) refuse("result", "the whole result of local_clusters()", result)
  given <- c(names(Filter(Negate(is.null), others)), if (!is.null(cutoff) && !identical(cutoff, fdr)) "cutoff")
  if (length(given) > 0) {
    abort(
      "argument", "`", given[1], "` does not apply to the result of local_clusters(), which has already found its ",
      "clusters at a false discovery rate of ", as_text(fdr), ". Run it again with another `fdr`."
    )
  }
  titles <- c(
    moran = "Local Moran's I", g = "Getis-Ord Gi", g_star = "Getis-Ord Gi*", geary = "Local Geary's C",
    joincount = "Local join counts"
  )
  c(unclass(result)[numbers], list(
    value = if (length(attr(result, "values")) == nrow(result)) attr(result, "values"),
    class = replace(as.character(result$cluster), is.na(result$cluster), "Not tested"),
    ids = given_row_names(result), levels = setdiff(levels(result$cluster), quiet_classes), cutoff = fdr,
    title = c(titles[names(titles) %in% attr(result, "statistic")], "Local test")[[1]],
    subtitle = significance_in_words(fdr, "fdr")
  ))
}

#' The `classes` of one map, with their `colours` and legend `labels`, and its `type` and `title`
#' @param type (string) "cluster" or "significance".
#' @param findings (list) From `local_findings()`.
#' @noRd
map_layer <- function(type, findings) {
  type <- check_choice(type, c("cluster", "significance"))
  class <- findings$class
  if (type == "cluster") {
    others <- setdiff(findings$levels, names(class_colours))
    colours <- c(
      class_colours[names(class_colours) %in% findings$levels],
      stats::setNames(rep_len(okabe_ito[c(2, 1, 3:7)], length(others)), others)
    )
  } else {
    steps <- c(Filter(function(step) step < findings$cutoff, c(0.001, 0.01, 0.05)), findings$cutoff)
    colours <- utils::head(c("#3F007D", "#6A51A3", "#9E9AC8", "#CBC9E2"), length(steps))
    names(colours) <- paste("p <", as_text(steps))
    found <- !class %in% quiet_classes
    class[found] <- names(colours)[findInterval(findings$p.adjusted[found], steps[-length(steps)]) + 1]
  }
  colours <- c(colours, class_colours[intersect(quiet_classes, c("Not significant", class))])
  classes <- factor(class, names(colours))
  list(
    type = type, classes = classes, colours = colours, labels = counted_levels(classes),
    title = paste0(findings$title, ": ", if (type == "cluster") "clusters" else "significance")
  )
}

#' The levels of a factor, each with its count
#' @param classes (factor) The classes.
#' @noRd
counted_levels <- function(classes) {
  paste0(levels(classes), " (", format(tabulate(classes, nlevels(classes)), big.mark = ",", trim = TRUE), ")")
}

#' Layers in the user's colours
#' @param layers (list) From `map_layer()`.
#' @param colours (character or NULL) Colours named by class or, without names, in the order of the first legend.
#' @noRd
recoloured_layers <- function(layers, colours) {
  if (is.null(colours)) return(layers)
  check_colours(colours, "colours")
  classes <- lapply(layers, function(layer) names(layer$colours))
  if (is.null(names(colours))) names(colours) <- classes[[1]][seq_along(colours)]
  known <- c(unlist(classes), names(class_colours), paste("p <", c(0.001, 0.01, 0.05)))
  if (!all(names(colours) %in% known)) {
    abort(
      "argument", "`colours` must be named by class, or have at most one colour for each. The classes are ",
      paste0("\"", unique(unlist(classes)), "\"", collapse = ", "), "."
    )
  }
  lapply(layers, function(layer) {
    changed <- intersect(names(colours), names(layer$colours))
    layer$colours[changed] <- colours[changed]
    layer
  })
}

#' Colours that R knows
#' @param value (any) The argument.
#' @param name (string) Its name.
#' @param most (number) How many there may be.
#' @noRd
check_colours <- function(value, name, most = Inf) {
  known <- (is.character(value) || identical(value, NA)) && length(value) > 0 && length(value) <= most &&
    !is.null(tryCatch(grDevices::col2rgb(value), error = function(error) NULL))
  if (!known) refuse(name, paste(if (most == 1) "one colour," else "colours,", "such as \"red\" or \"#B2182B\""), value)
  value
}

#' Titles: text or expressions
#' @param most (count) How many there may be.
#' @noRd
check_titles <- function(main, most = 1) {
  if (is.null(main)) return(NULL)
  if (is.language(main)) main <- as.expression(main)
  if (!any(is.atomic(main), is.expression(main)) || !length(main) %in% seq_len(most)) {
    refuse("main", if (most == 1) "one title" else "one title, or one for each map", main)
  }
  if (is.expression(main)) main else replace(as.character(main), is.na(main), "")
}
