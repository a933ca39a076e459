# Where values meet their points.

#' A variable and its points, without the sites whose value is missing
#' @param x (any) The variable as the user gave it.
#' @param points (list) From `as_points()`.
#' @param quiet (flag) Whether to drop them without a message.
#' @noRd
located_values <- function(x, points, quiet = FALSE) {
  x <- as_variable(x)
  check_site_values(x, points$n, "x")
  check_finite(x, "x", points$ids)
  rows <- which(!is.na(x))
  if (length(rows) < length(x)) {
    if (!quiet) inform("missing", "Leaving out ", name_rows(which(is.na(x)), points$ids), ", with missing values.")
    points <- subset_points(points, rows)
  }
  if (length(rows) < 3) abort("length", "At least 3 sites with a value are needed, but there are ", length(rows), ".")
  list(x = unname(x[rows]), points = points, rows = rows)
}

#' The complete rows of a model, with their `points`
#' @noRd
located_model <- function(formula, data, locations, longlat, na.action = stats::na.omit) {
  if (missing(data)) refuse("data", "an sf or sp object, or a data frame with `locations`")
  # gstat takes the locations before the data.
  if (inherits(data, "formula") && is.list(locations)) {
    return(located_model(formula, locations, data, longlat, na.action))
  }
  check_not_raster(data, "data")
  frame <- model_frame(formula, data)
  if (is.null(locations) && !is_geometry(data)) {
    abort("geometry", "`data` has no geometry. Name its coordinates, as in `locations = ~ x + y`.")
  }
  where <- if (inherits(locations, "formula")) location_columns(locations, data) else locations
  source <- if (is.null(where)) "data" else "locations"
  points <- as_points(where %||% data, longlat, source, centroids = TRUE, gaps = TRUE)
  check_site_count(points$n, nrow(frame))
  model <- complete_model(frame, if (anyNA(points$coords)) stats::complete.cases(points$coords) else TRUE, na.action)
  if (length(model$rows) < 3) {
    abort("length", "At least 3 complete points are needed, but there are ", length(model$rows), ".")
  }
  metric <- if (points$metric == "planar") "planar" else "ellipsoid"
  # Dropped rows take the place of a kept one for the check, so that an error names the right row.
  if (!is.null(model$omitted)) {
    points$coords[model$omitted, ] <- rep(points$coords[model$rows[1], ], each = length(model$omitted))
  }
  core(wrap__check_points, points, ids = points$ids)
  c(model, list(points = new_points(points$coords[model$rows, , drop = FALSE], metric, NULL, points$metres)))
}

#' The columns that a formula such as `~ x + y` names, with their units
#' @param locations (formula) The formula.
#' @param data (data frame, sf or sp) Where to find them.
#' @noRd
location_columns <- function(locations, data) {
  frame <- model_frame(locations, data)
  units <- attr(frame, "columns")
  for (column in names(frame)) {
    check_coordinate_column(frame[[column]], column, "locations")
    if (!is.null(units[[column]])) attributes(frame[[column]]) <- list(units = units[[column]], class = "units")
  }
  frame
}
