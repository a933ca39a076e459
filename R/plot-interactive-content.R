# What an interactive map shows. A layer has a `name` for the switch, a `title` and perhaps a `note` for its legend,
# `colours`, the `codes` of the sites among those, the `quiet` codes, and either class `labels` or numeric `limits`.

#' Take in what to show
#' @param x (any) The user's argument.
#' @param name (string) What the user wrote for it.
#' @param n (count) The sites of the geometry.
#' @param style (list) For local results: their `colours`, and the arguments of their `test`.
#' @return The `layers`; the `fields` of the popups, as HTML; any `ids`; and any `graph`.
#' @noRd
web_content <- function(x, name, geometry, n, style) {
  if (is_local_result(x)) return(result_content(x, n, style))
  is_weights <- inherits(x, c("nb", "listw", "compact_weights", "grid_weights"))
  items <- if (!is_weights) named_variables(x, name, geometry, n, "x", results = TRUE)
  if (length(c(style$test, style$colours)) > 0 && !any(vapply(items, is_local_result, NA))) {
    abort("argument", "`colours` and the arguments in `...` apply only to a local result, and `x` is none.")
  }
  if (is_weights) return(graph_content(x, n))
  parts <- unname(Map(item_content, items, names(items), n, list(style)))
  gathered <- function(part) do.call(c, lapply(parts, `[[`, part))
  list(layers = gathered("layers"), fields = gathered("fields"), ids = Find(length, lapply(parts, `[[`, "ids")))
}

#' Whether an object is the result of a local test
#' @noRd
is_local_result <- function(x) {
  inherits(x, c("local_clusters", "localmoran", "localG", "localC", "local_jc_uni"))
}

#' The content of one variable, or of one local result among several
#' @noRd
item_content <- function(x, name, n, style) {
  if (!is_local_result(x)) {
    return(list(layers = list(variable_layer(x, name)), fields = stats::setNames(list(popup_text(x)), name)))
  }
  content <- result_content(x, n, style)
  names(content$fields) <- paste0(name, ": ", names(content$fields))
  content$layers <- list(replace(content$layers[[1]], c("name", "title"), name))
  content
}

#' The content of a local result
#' @noRd
result_content <- function(result, n, style) {
  known <- names(formals(local_findings))[-1]
  if (length(style$test) > 0 && !all((names(style$test) %||% "") %in% known)) {
    abort("argument", "The arguments in `...` must be among ", paste0("`", known, "`", collapse = ", "), ".")
  }
  findings <- do.call(function(...) local_findings(result, ...), as.list(style$test), quote = TRUE)
  check_site_count(n, length(findings$class))
  layers <- recoloured_layers(lapply(c("cluster", "significance"), map_layer, findings), style$colours)
  web_layer <- function(layer, name) {
    list(
      name = name, title = findings$title, note = findings$subtitle, colours = layer$colours, labels = layer$labels,
      codes = as.integer(layer$classes), quiet = which(names(layer$colours) %in% quiet_classes)
    )
  }
  fields <- list(
    findings[["value"]], findings$statistic, findings$class, signif(findings$p.value, 3), signif(findings$p.adjusted, 3)
  )
  names(fields) <- c("Value", findings$title, "Class", "p-value", "Adjusted p-value")
  list(
    layers = unname(Map(web_layer, layers, c("Clusters", "Significance"))),
    fields = lapply(Filter(length, fields), popup_text),
    ids = if (!identical(findings$ids, default_ids(n))) findings$ids
  )
}

#' The content of neighbours or weights
#' @noRd
graph_content <- function(x, n) {
  if (inherits(x, "listw")) x <- x[["neighbours"]]
  graph <- if (is.null(x) || inherits(x, "nb")) as_graph(x, "x") else as_weights(x)
  check_site_count(n, graph$n)
  if (length(graph$targets) > 2e6) {
    abort("limit", "There are ", length(graph$targets), " links, and a browser can take 2000000. Show fewer sites.")
  }
  counts <- degrees(graph)
  steps <- sort(unique(counts[counts > 0]))
  if (length(steps) > 9) steps <- unique(stats::quantile(counts[counts > 0], 0:6 / 7, names = FALSE, type = 1))
  ends <- vapply(split(counts, factor(findInterval(counts, steps), seq_along(steps))), max, 0)
  classes <- coded_factor(
    findInterval(counts, steps) + any(counts == 0),
    c(if (any(counts == 0)) "None", ifelse(ends > steps, paste(steps, "to", ends), steps))
  )
  greens <- grDevices::colorRampPalette(c("#E5F5E0", "#41AB5D"))(length(steps))
  layer <- list(
    name = "Neighbours", title = "Number of neighbours", note = "(number of sites)",
    colours = c(if (any(counts == 0)) okabe_ito[["vermilion"]], greens), labels = counted_levels(classes),
    codes = as.integer(classes)
  )
  list(
    layers = list(layer), fields = list(Neighbours = popup_text(counts)), ids = graph$ids,
    graph = list(offsets = I(as.integer(graph$offsets)), targets = I(as.integer(graph$targets)))
  )
}

#' Take in variables to show, as a named list
#' @param argument (string) The argument that holds them.
#' @param results (flag) Whether local results may be among them.
#' @noRd
named_variables <- function(x, name, geometry, n, argument, results = FALSE) {
  items <- variable_items(x, geometry, n)
  if (length(items) == 0) refuse(argument, "at least one variable", x)
  fallback <- if (length(items) == 1) name else paste("Variable", seq_along(items))
  labels <- names(items) %||% fallback
  labels <- make.unique(ifelse(is.na(labels) | !nzchar(labels), fallback, labels), " ")
  taken <- function(values, name) if (results && is_local_result(values)) values else shown_variable(values, name, n)
  stats::setNames(Map(taken, items, if (length(items) > 1) labels else argument), labels)
}

#' Take in one variable to show: numbers or classes, perhaps laid out as a grid
#' @noRd
shown_variable <- function(values, name, n) {
  if (is.matrix(values) && length(values) == n) values <- row_by_row(values, 2:1)
  if (!is.atomic(values) || !any(is_number_like(values), is.factor(values), is.character(values))) {
    refuse(name, "numbers or classes, with one for each site", values)
  }
  check_site_values(values, n, name)
  one_column(values, name)
}

#' The variables inside a table, a raster or a list, or those that text names
#' @noRd
variable_items <- function(x, geometry, n) {
  if (names_columns(x, geometry, n)) return(lapply(stats::setNames(nm = x), geometry_column, geometry = geometry))
  if (is_raster(x)) return(if (inherits(x, "stars")) stars_layers(x) else terra_layers(x))
  if (inherits(x, "SpatVector")) x <- terra::values(x)
  if (is.data.frame(x)) return(Filter(is.atomic, as.list(plain_table(x))))
  if (is.matrix(x) && nrow(x) == n) return(stats::setNames(lapply(seq_len(ncol(x)), function(j) x[, j]), colnames(x)))
  if (identical(class(x), "list")) x else list(x)
}

#' Whether `x` names columns of the geometry; an error if it is text that can be neither names nor classes
#' @noRd
names_columns <- function(x, geometry, n) {
  if (!is.character(x) || !is.null(dim(x))) return(FALSE)
  absent <- setdiff(x, names(geometry))
  if (length(absent) > 0 && length(x) != n) {
    abort(
      "argument", "`geometry` has no column \"", absent[1], "\". Name its columns, or give a value for each of its ",
      as_text(n), " sites."
    )
  }
  length(absent) == 0
}

#' A column or a layer of geometry
#' @noRd
geometry_column <- function(geometry, name) {
  if (is_raster(geometry)) {
    return(variable_items(if (inherits(geometry, "stars")) geometry[name] else geometry[[name]], NULL, 0)[[1]])
  }
  column <- geometry[[name]]
  if (is.data.frame(column)) column[[1]] else column
}

#' The layer of one variable
#' @param values (vector) Numbers or classes.
#' @noRd
variable_layer <- function(values, name) {
  layer <- list(name = name, title = name)
  if (is.numeric(values) && any(is.finite(as.double(values)))) {
    values <- as.double(values)
    return(c(layer, value_scale(replace(values, !is.finite(values), NA))[c("colours", "codes", "limits")]))
  }
  classes <- if (is.factor(values)) values else factor(as.character(values))
  if (nlevels(classes) > 12) {
    common <- sort(order(-tabulate(classes, nlevels(classes)))[1:11])
    codes <- replace(match(as.integer(classes), common, 12L), is.na(classes), NA)
    classes <- coded_factor(codes, make.unique(c(levels(classes)[common], "All others"), " "))
  }
  count <- nlevels(classes)
  colours <- if (is.ordered(values)) {
    grDevices::hcl.colors(max(count, 2), "viridis")
  } else {
    c(okabe_ito[1:6], "#F0E442", "#882255", "#332288", "#999933", "#44AA99", "#888888")
  }
  missing <- sum(is.na(classes))
  c(layer, list(
    colours = c(colours[seq_len(count)], if (missing > 0) "#FFFFFF"),
    labels = c(if (count > 0) counted_levels(classes), if (missing > 0) paste0("No data (", missing, ")")),
    codes = replace(as.integer(classes), is.na(classes), count + 1L), quiet = count + 1L
  ))
}

#' Values as a popup shows them
#' @noRd
popup_text <- function(values) {
  if (!is.numeric(values) || inherits(values, "integer64")) return(web_text(values))
  values <- as.double(values)
  text <- sprintf("%.6g", values)
  long <- which(abs(values) >= 1e5 & abs(values) < 1e15)
  replace(text, long, sprintf("%.15g", round(values[long], 2)))
}
