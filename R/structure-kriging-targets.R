# Where kriging predicts: points, a table or a raster, perhaps as blocks; and results of the same kind.

#' Take in the targets of kriging
#' @param newdata (any) The argument.
#' @param data,locations,longlat (any) The arguments that placed the sites.
#' @param sites (list) Their points.
#' @return The targets' `points`, which may have gaps, and the `table` of their covariates.
#' @noRd
as_targets <- function(newdata, data, locations, longlat, sites) {
  newdata <- check_newdata_kind(newdata)
  on_globe <- sites$metric != "planar"
  by_columns <- is_placed_by_columns(newdata, locations)
  if (!by_columns) check_same_crs(if (is.null(locations)) data else locations, newdata, longlat)
  targets <- if (is_raster(newdata)) {
    raster_targets(newdata, on_globe, colnames(sites$coords), masks = !identical(data, newdata))
  } else {
    where <- if (by_columns) target_coordinates(newdata, locations, colnames(sites$coords)) else newdata
    list(
      points = as_points(where, on_globe, "newdata", centroids = TRUE, gaps = TRUE),
      table = if (is.matrix(newdata)) as.data.frame(newdata) else newdata
    )
  }
  # Columns of coordinates may carry another unit than those of the sites.
  factor <- targets$points$metres / sites$metres
  if (by_columns && !is.na(factor)) targets$points$coords <- targets$points$coords * factor
  check_targets(targets$points, sites)
  targets
}

#' Targets of a kind that is known, with a terra vector as an sf object
#' @noRd
check_newdata_kind <- function(newdata) {
  if (missing(newdata) || !(is.data.frame(newdata) || is_geometry(newdata) || is_grid(newdata))) {
    refuse("newdata", "the places to predict: sf or sp points, a data frame, a matrix or a raster", newdata)
  }
  if (!inherits(newdata, "SpatVector")) return(newdata)
  need_package("sf", "to read a SpatVector")
  rethrow(sf::st_as_sf(newdata), "geometry", "`newdata` cannot be read")
}

#' Whether the targets' coordinates are in columns, rather than in a geometry
#' @noRd
is_placed_by_columns <- function(newdata, locations) {
  if (is_raster(newdata)) return(FALSE)
  !is_geometry(newdata) || (inherits(locations, "formula") && all(all.vars(locations) %in% names(newdata)))
}

#' The cells of a raster as targets, whose centres also go by the names of the sites' coordinates
#' @param axes (character or NULL) Those names.
#' @param masks (flag) Whether to pass over the cells that have no value, unless none has one.
#' @noRd
raster_targets <- function(newdata, on_globe, axes, masks) {
  if (inherits(newdata, "SpatRaster") && !terra::hasValues(newdata)) newdata <- terra::init(newdata, NA_real_)
  points <- raster_points(newdata, on_globe)
  table <- raster_frame(newdata, points$coords)
  for (axis in which(!utils::head(axes, 2) %in% names(table))) table[[axes[axis]]] <- points$coords[, axis]
  empty <- Reduce(`&`, lapply(table[seq_len(layer_count(newdata))], is.na))
  if (masks && !all(empty)) points$coords[empty, ] <- NA
  list(points = points, table = table)
}

#' The coordinates in a table or a matrix of targets
#' @noRd
target_coordinates <- function(newdata, locations, axes) {
  if (inherits(locations, "formula")) axes <- all.vars(locations)
  named <- length(axes) > 0 && all(axes %in% if (is.matrix(newdata)) colnames(newdata) else names(newdata))
  if (!named && is.matrix(newdata)) return(newdata)
  if (!named) {
    abort(
      "geometry", "`newdata` has no geometry", if (length(axes) > 0) paste(", and lacks the columns", enumerate(axes)),
      ". Give its coordinates in the same way as those of `data`."
    )
  }
  table <- if (is.matrix(newdata)) as.data.frame(newdata) else formula_data(newdata, "newdata")
  if (inherits(locations, "formula")) location_columns(locations, table) else table[axes]
}

#' Refuse targets that are not in the space of the sites
#' @param points (list) The targets.
#' @noRd
check_targets <- function(points, sites) {
  if (points$dimension != sites$dimension) {
    abort(
      "geometry", "The sites have ", counted(sites$dimension, "coordinate"), ", but `newdata` has ", points$dimension,
      ". Give both the same ones; sf::st_zm() drops a height."
    )
  }
  points$coords[is.na(points$coords)] <- 0
  core(wrap__check_points, points, ids = points$ids, prefix = "In `newdata`: ")
}

#' Refuse targets whose CRS is not that of the sites. One that is unknown is taken to be the other.
#' @param located (any) What gave the sites their coordinates.
#' @noRd
check_same_crs <- function(located, newdata, longlat) {
  texts <- c(crs_text(located), crs_text(newdata))
  known <- nzchar(texts) & !grepl("^\\w+\\[\"Undefined", texts)
  if (!known[1] && is.null(longlat) && is_longlat(newdata) && !is_longlat(located)) {
    abort(
      "crs", "`newdata` is in lon/lat, but the coordinates of `data` have no CRS. Say whether they are degrees too, ",
      "with `longlat = TRUE` or `longlat = FALSE`."
    )
  }
  if (all(known) && !is_same_crs(texts)) {
    abort(
      "crs", "`data` and `newdata` have different coordinate reference systems. Bring the data into that of ",
      "`newdata`, as with sf::st_transform(data, sf::st_crs(newdata))."
    )
  }
}

#' Whether two texts describe one CRS
#' @param texts (character) From `crs_text()`.
#' @noRd
is_same_crs <- function(texts) {
  if (texts[1] == texts[2]) return(TRUE)
  need_package("sf", "to compare two coordinate reference systems")
  systems <- rethrow(lapply(texts, sf::st_crs), "crs", "A coordinate reference system cannot be read")
  # One system may be written with its axes in either order, which the PROJ string leaves out.
  systems[[1]] == systems[[2]] || isTRUE(systems[[1]]$proj4string == systems[[2]]$proj4string)
}

#' Take in a block: the `steps` from its centre to the points that stand for it, and their `weights`
#' @param block (any) The argument.
#' @noRd
as_block <- function(block, sites) {
  if (is.null(block)) return(NULL)
  if (is.data.frame(block)) {
    block <- as_variables(lapply(plain_table(block), as_distance, sites$metres, "block"), "block")
  }
  block <- as_distance(block, sites$metres)
  points <- if (is.matrix(block)) listed_block(block, sites$dimension) else gauss_block(block, sites$dimension)
  if (all(points$steps == 0)) return(NULL)
  list(steps = rbind(t(points$steps), matrix(0, 3 - ncol(points$steps), nrow(points$steps))), weights = points$weights)
}

#' A block from the steps to its points
#' @param dimension (count) The coordinates of the sites.
#' @noRd
listed_block <- function(block, dimension) {
  if (ncol(block) != dimension || !nrow(block) %in% 1:10000) {
    abort("argument", "`block` must have a column for each of the ", dimension, " coordinates, and 1 to 10000 rows.")
  }
  list(steps = matrix(check_numbers(block), nrow(block)), weights = rep(1 / nrow(block), nrow(block)))
}

#' A box, by Gauss and Legendre's rule with four points along each side
#' @noRd
gauss_block <- function(block, dimension) {
  sides <- check_numbers(block, 1, dimension)
  if (any(sides < 0)) refuse("block", "the lengths of the block's sides, which are zero or more", block)
  if (length(sides) == 1) sides <- rep(sides, dimension)
  nodes <- c(-1, -1, 1, 1) * sqrt(3 / 7 + c(2, -2, -2, 2) / 7 * sqrt(6 / 5)) / 2
  weights <- (18 + c(-1, 1, 1, -1) * sqrt(30)) / 72
  list(
    steps = unname(as.matrix(expand.grid(lapply(sides, function(side) if (side > 0) side * nodes else 0)))),
    weights = Reduce(`*`, expand.grid(lapply(sides, function(side) if (side > 0) weights else 1)))
  )
}

#' Columns of results as an object of the same kind as their places
#' @param columns (list) A value for each place.
#' @param places (any) What the user gave.
#' @param coords (matrix) Their coordinates.
#' @param class (string) The class that a data frame or an sf object gains.
#' @noRd
located_result <- function(columns, places, coords, class) {
  if (is_raster(places)) return(fill_raster(columns, places))
  table <- list2DF(columns)
  if (inherits(places, "SpatVector")) return(terra::setValues(places, table))
  if (inherits(places, "Spatial")) return(sp::addAttrToGeom(sp::geometry(places), table, match.ID = FALSE))
  if (inherits(places, c("sf", "sfc"))) {
    need_package("sf", "to return an sf object")
    table <- sf::st_sf(table, geometry = sf_geometry(places))
  } else {
    axes <- colnames(coords) %||% c("x", "y", "z")[seq_len(ncol(coords))]
    table <- list2DF(c(structure(as.list(as.data.frame(unname(coords))), names = axes), columns))
  }
  if (is.data.frame(places)) table <- structure(table, row.names = .row_names_info(places, 0L))
  `class<-`(table, c(class, class(table)))
}
