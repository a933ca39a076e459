#' @section Tests of residuals:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | [lm.RStests()] of a weighted fit | mixes weighted and raw terms | tests the rescaled model |
#' @name spautocor-differences
NULL
