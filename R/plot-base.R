# What all base plots share.

# From the palette of Okabe and Ito, which stays distinct under colour blindness.
okabe_ito <- c(
  blue = "#0072B2", vermilion = "#D55E00", green = "#009E73", orange = "#E69F00", purple = "#CC79A7",
  sky = "#56B4E9", black = "#000000"
)

#' Run drawing code, whose errors come from the user's graphical parameters
#' @param code (any) The code.
#' @noRd
drawing <- function(code) {
  rethrow(code, "plot", "The plot cannot be drawn")
}

#' A scatterplot whose defaults the user's parameters override
#' @param x,y (numeric) The points.
#' @param defaults,parameters (list) Graphical parameters: ours and the user's.
#' @noRd
plot_with <- function(x, y, defaults, parameters) {
  chosen <- c(defaults[!names(defaults) %in% names(parameters)], parameters)
  # The data stay out of the call, which R would otherwise deparse for its labels.
  do.call(function(...) plot(x, y, ...), chosen, quote = TRUE)
}
