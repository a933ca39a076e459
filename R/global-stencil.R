# The analytic global tests on a grid, band by band and with no stored links.

#' Whether a test can run on the grid as it lies
#' @noRd
can_stream <- function(x, listw, na.action, spChk) {
  if (missing(x) || !inherits(listw, "grid_weights") || check_flag(spChk %||% settings$check_ids, "spChk")) {
    return(FALSE)
  }
  action <- check_na_action(na.action, TRUE)
  known_action <- any(vapply(c(stats::na.fail, stats::na.omit, stats::na.exclude), identical, NA, action))
  plain <- all(is.numeric(x) | is.logical(x), is.null(names(x)))
  known_action && if (is_laid_out(x, listw, "x")) plain | is_raster(x) else plain & is.null(dim(x))
}

#' A grid's values as bands of whole lines
#'
#' A matrix is read column by column, as it lies in memory, under a window that is turned to match.
#' @param classes (flag) Whether the values may be classes.
#' @return The `lines`, their `width` and the `window`; the `bands`; `read(range)`, which gives the values of some
#'   lines; `cells(positions)`, which turns positions in those into cell numbers; and any `levels`.
#' @noRd
band_source <- function(x, listw, name, classes = FALSE) {
  grid <- checked_grid(listw)
  x <- read_proxy(x, pending = TRUE)
  if (is_raster(x)) check_one_layer(x, name)
  if (inherits(x, "stars") || (is.matrix(x) && isTRUE(grid$wrap))) x <- cell_values(x, listw, name)
  warn_of_date_line(x, listw, name)
  if (!classes) check_not_classes(x, name)
  source <- if (inherits(x, "SpatRaster")) {
    list(lines = grid$nrow, width = grid$ncol, cells = identity, read = terra_reader(x))
  } else {
    memory_source(x, grid, name, classes)
  }
  source$window <- core_window(grid, by_columns = is.matrix(x))
  in_one_piece <- is.double(x) && !is.object(x)
  source$bands <- split_range(source$lines, if (in_one_piece) 1 else ceiling(grid$nrow * grid$ncol / band_cells()))
  if (length(source$bands) == 1) {
    whole <- source$read(c(0, source$lines))
    source$read <- function(range) whole
  }
  source
}

#' Refuse a categorical raster where numbers are needed
#' @param x (any) A terra layer, or the values of a grid.
#' @noRd
check_not_classes <- function(x, name) {
  if (is.factor(x) || is.character(x) || !is.null(class_table(x))) {
    abort(
      "argument", "`", name, "` is a categorical raster, so its codes are classes and not numbers. ",
      "Use joincount.test() or joincount.multi()."
    )
  }
}

#' The part of `band_source()` that reads a vector or matrix
#' @param grid (list) From `checked_grid()`.
#' @noRd
memory_source <- function(x, grid, name, classes) {
  if (classes && is.character(x)) x <- factor(x)
  if (inherits(x, "integer64")) x <- structure(as_variable(`dim<-`(x, NULL), name), dim = dim(x))
  source <- list(lines = grid$nrow, width = grid$ncol, cells = identity, levels = levels(x))
  if (is.matrix(x)) {
    source[c("lines", "width")] <- list(grid$ncol, grid$nrow)
    source$cells <- function(positions) (positions - 1) %% grid$nrow * grid$ncol + (positions - 1) %/% grid$nrow + 1
  } else {
    check_site_values(x, grid$nrow * grid$ncol, name)
  }
  source$read <- function(range) {
    if (diff(range) == source$lines) x else .subset(x, (range[1] * source$width + 1):(range[2] * source$width))
  }
  source
}

#' The cells to read at a time
#' @noRd
band_cells <- function() {
  check_count(getOption("spautocor.block_cells", 2^22), name = "options(spautocor.block_cells)")
}

#' A first pass: the `count`, `mean`, `low` and `high`, the `omitted` cells, and any distinct `codes`
#' @param source (list) From `band_source()`.
#' @param classes (flag) Whether to collect the codes.
#' @noRd
survey_bands <- function(source, na.action, name, classes = FALSE) {
  survey <- list(count = 0, mean = 0, low = Inf, high = -Inf)
  gaps <- NULL
  for (band in source$bands) {
    values <- as_doubles(source$read(band))
    part <- core(wrap__survey_band, values)
    cells <- function(found) sort(source$cells(band[1] * source$width + which(found)))
    if (part$low == -Inf || part$high == Inf) refuse_infinite(name, name_rows(cells(is.infinite(values))))
    if (part$count < length(values) && length(gaps) <= 1e6) gaps <- c(gaps, cells(is.na(values)))
    if (classes) survey$codes <- sort(unique(c(survey$codes, unique(as.vector(values)))))
    check_class_count(length(survey$codes), name)
    if (part$count == 0) next
    survey$count <- survey$count + part$count
    survey$mean <- survey$mean + (part$mean - survey$mean) * (part$count / survey$count)
    survey[c("low", "high")] <- list(min(survey$low, part$low), max(survey$high, part$high))
  }
  c(
    survey,
    list(omitted = masked_cells(sort(gaps), source$lines * source$width - survey$count, survey$count, na.action, name))
  )
}

#' The masked cells as `na.action` would mark them. Beyond a million, only the first few and their `total`.
#' @param gaps (numeric) Some or all of them.
#' @param total,kept (number) How many cells are masked, and how many are not.
#' @noRd
masked_cells <- function(gaps, total, kept, na.action, name) {
  if (total == 0) return(NULL)
  action <- check_na_action(na.action, FALSE)
  if (identical(action, stats::na.fail)) refuse_missing(name, name_rows(gaps, NULL, total), action)
  if (kept == 0) abort("missing", "`", name, "` has no complete cells, so there is nothing to test.")
  if (total > 1e6 || max(gaps) >= 2^31) return(structure(gaps[1:5], total = total))
  structure(as.integer(gaps), class = if (identical(action, stats::na.omit)) "omit" else "exclude")
}

#' The core's sums over some rows of a band
#' @param values (double) Whole rows, with NA at masked cells.
#' @param window (list) From `core_window()`.
#' @param rows (numeric) The first row to sum, from zero, and the end of them. The others are their halo.
#' @param similarity (string) "product" or "squared".
#' @param centre,scale (number) A value enters less the centre, times the scale.
#' @param classes (count) How many classes the values number, or zero.
#' @noRd
sum_band <- function(values, window, style, rows, similarity = "product", centre = 0, scale = 1, classes = 0) {
  band <- list(
    window = window, style = style, first_row = rows[1], end_row = rows[2], centre = centre, scale = scale,
    squared_differences = similarity == "squared", classes = classes
  )
  core_run(wrap__sum_band, values, band)
}

#' The `total` that a style divides all weights by, and what it then multiplies them by (`wanted`)
#' @param sums (list) From `sum_band()`, over the whole grid.
#' @noRd
style_scale <- function(sums, style) {
  check_total_weight(sums$S0)
  largest <- min(max(sums$largest_row_sum), max(sums$largest_column_sum))
  list(
    total = switch(style, W = , B = 1, minmax = largest, sums$S0),
    wanted = if (style %in% c("C", "S")) sums$powers[1] - sums$island_powers[1] else 1
  )
}

#' A second pass: the sums of `weight_sums()` and of the core's stencil
#' @param survey (list) From `survey_bands()`.
#' @param ... (any) The similarity, centre and scale of `sum_band()`.
#' @noRd
sum_bands <- function(source, survey, listw, zero.policy, ...) {
  style <- checked_grid(listw)$style
  halo <- length(source$window$weights) / source$window$width - 1
  of_band <- function(band) {
    read <- c(max(band[1] - halo, 0), min(band[2] + halo, source$lines))
    values <- as_doubles(source$read(read))
    if (!is.null(survey$codes)) values <- as.double(match(values, survey$codes))
    part <- sum_band(values, source$window, style, band - read[1], ..., classes = length(survey$codes))
    part$first_islands <- source$cells(read[1] * source$width + part$first_islands)
    part
  }
  listed <- c("first_islands", "largest_row_sum", "largest_column_sum")
  merge <- function(sums, band) {
    Map(function(a, b, name) if (name %in% listed) c(a, b) else a + b, sums, of_band(band), names(sums))
  }
  sums <- Reduce(merge, source$bands[-1], of_band(source$bands[[1]]))
  sums <- c(sums, list(sites = sums$powers[1], islands = sums$island_powers[1], omitted = survey$omitted))
  if (!allows_islands(zero.policy) && sums$islands > 0) {
    refuse_islands(name_rows(sort(sums$first_islands), NULL, sums$islands), !is.null(survey$omitted))
  }
  scale <- style_scale(sums, style)
  powers <- c(S0 = 1, S1 = 2, S2 = 2, trace = 1, cross = 1, margin_product = 1, joins = 1)
  sums[names(powers)] <- Map(`*`, sums[names(powers)], (scale$wanted / scale$total)^powers)
  sums
}

#' Sums about the mean, from sums of powers about a point near it
#' @param powers (numeric) Powers zero to four.
#' @noRd
central_sums <- function(powers) {
  mean <- powers[2] / powers[1]
  about_mean <- function(order) sum(choose(order, 0:order) * powers[1 + 0:order] * (-mean)^(order:0))
  list(count = powers[1], mean = mean, second = about_mean(2), third = about_mean(3), fourth = about_mean(4))
}

#' `score_sums()` for a grid
#' @noRd
grid_score_sums <- function(x, listw, similarity, zero.policy, na.action) {
  source <- band_source(x, listw, "x")
  survey <- survey_bands(source, na.action, "x")
  constant <- survey$low == survey$high
  if (constant) warn_of_constant("x")
  scale <- 1 / (constant + survey$high / 2 - survey$low / 2)
  sums <- sum_bands(source, survey, listw, zero.policy, similarity, centre = survey$mean, scale = scale)
  central <- central_sums(sums$powers)
  if (similarity == "product") sums$cross <- sums$cross - central$mean * (sums$margin_product - central$mean * sums$S0)
  sums$cross <- if (constant) NA_real_ else sums$cross / central$second
  c(sums, kurtosis = central$count * central$fourth / central$second^2)
}

#' `general_g_sums()` for a grid
#' @noRd
grid_general_g_sums <- function(x, listw, zero.policy, na.action, adjust.x) {
  source <- band_source(x, listw, "x")
  survey <- survey_bands(source, na.action, "x")
  if (survey$low < 0) refuse_negative(paste0("its lowest cell (", signif(survey$low, 4), ")"))
  scale <- if (survey$high > 0) 1 / survey$high else 1
  sums <- sum_bands(source, survey, listw, zero.policy, "product", centre = survey$mean, scale = scale)
  centre <- survey$mean * scale
  sums$cross <- sums$cross + centre * (sums$margin_product + centre * sums$S0)
  central <- central_sums(sums$powers - adjust.x * sums$island_powers)
  central$mean <- central$mean + centre
  c(sums, list(total = sums$powers[2] + sums$sites * centre, central = central, constant = survey$low == survey$high))
}

#' The first part of `join_sums()` for a grid
#' @noRd
grid_join_sums <- function(fx, listw, zero.policy, na.action) {
  source <- band_source(fx, listw, "fx", classes = TRUE)
  survey <- survey_bands(source, na.action, "fx", classes = TRUE)
  codes <- survey$codes
  if (any(codes != round(codes))) refuse("fx", "classes or whole-number codes (cut() makes classes from numbers)", fx)
  if (length(codes) < 2) warn_of_constant("fx")
  sums <- sum_bands(source, survey, listw, zero.policy)
  count_band <- function(band) as.double(tabulate(match(as_doubles(source$read(band)), codes), length(codes)))
  sums$joins <- matrix(sums$joins, length(codes)) / 2
  levels <- source$levels[codes] %||% if (is.logical(fx)) as.character(codes == 1) else raster_labels(fx, codes)
  c(sums, list(levels = levels, counts = Reduce(`+`, lapply(source$bands, count_band))))
}
