cell_values <- function(x, listw, name) x
can_stream <- function(...) FALSE
is_raster <- function(x) FALSE
