#' @rdname compact_weights
#' @export
grid_weights <- function(nrow, ncol, type = "rook", style = "W", zero.policy = NULL) {
  from_grid <- missing(ncol) && !missing(nrow) && (is.matrix(nrow) || is_raster(nrow))
  size <- if (from_grid) grid_size(nrow) else c(check_count(nrow), check_count(ncol))
  grid <- list(nrow = size[1], ncol = size[2], type = type, style = style %||% "W", version = 1L)
  structure(
    checked_grid(grid),
    class = "grid_weights",
    zero.policy = if (!is.null(zero.policy)) check_flag(zero.policy)
  )
}

#' The fields of grid weights, checked
#' @param grid (list) The fields.
#' @noRd
checked_grid <- function(grid) {
  check_version(grid)
  list(
    nrow = check_count(grid[["nrow"]], name = "nrow"), ncol = check_count(grid[["ncol"]], name = "ncol"),
    type = check_choice(grid[["type"]], grid_types, "type"), style = check_choice(grid[["style"]], styles, "style"),
    version = 1L
  )
}

#' The flat form of grid weights
#' @param listw (grid_weights) The weights.
#' @noRd
expand_grid_weights <- function(listw) {
  grid <- checked_grid(listw)
  styled_weights(
    core_run(wrap__grid_graph, grid$nrow, grid$ncol, grid$type, FALSE, max_links()),
    NULL,
    grid$style,
    NULL
  )
}

#' @export
print.grid_weights <- function(x, ...) {
  grid <- checked_grid(x)
  cat("Grid weights of style ", grid$style, ": ", as_text(grid$nrow), " by ", as_text(grid$ncol), " cells, ", sep = "")
  cat(grid$type, "neighbours\n")
  invisible(x)
}
