# The raw weights of a window on a grid, as a matrix, by visiting every cell and step.
window_as_matrix <- function(rows, columns, window, wrap = FALSE) {
  weights <- matrix(0, rows * columns, rows * columns)
  cells <- expand.grid(column = seq_len(columns), row = seq_len(rows))
  for (at in which(window > 0)) {
    row <- cells$row + row(window)[at] - (nrow(window) + 1) / 2
    column <- cells$column + col(window)[at] - (ncol(window) + 1) / 2
    if (wrap) column <- (column - 1) %% columns + 1
    inside <- row >= 1 & row <= rows & column >= 1 & column <= columns
    weights[cbind(which(inside), ((row - 1) * columns + column)[inside])] <- window[at]
  }
  weights
}

window_as_listw <- function(rows, columns, window, style, wrap = FALSE) {
  quietly(mat2listw(window_as_matrix(rows, columns, window, wrap), style = style, zero.policy = TRUE))
}

# One-way and unequal, with a hole at its centre.
lopsided_window <- rbind(c(0, 0, 1, 0.5, 0), c(3, 0, 0, 1, 0), c(0, 2, 1, 0, 0.25))

masked_grid <- function(rows, columns, seed = 1) {
  replace(matrix(exp(noise(rows * columns, seed)), rows), noise(rows * columns, seed + 1) > 0.7, NA)
}

cover_raster <- function() {
  needs("terra")
  cover <- terra::rast(matrix(withr::with_seed(1, sample(c(10, 20, 30, 40), 54, TRUE)), 6), crs = "EPSG:32119")
  levels(cover) <- data.frame(id = 1:5 * 10, cover = c("wood", "water", "wood", "town", "ice"))
  cover
}
