#' @section Tests of residuals:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | [lm.RStests()] or [SD.RStests()] of a weighted fit | mixes weighted and raw terms | tests the rescaled model |
#' | A glm, or another fit that is not by least squares | silent | the same numbers, with a warning |
#' | A model whose rows carry the region ids in another order | silent | a warning |
#' | The `results` in `summary()` of score tests | columns that are lists | numeric columns |
#' | The name of the weights, as [lm.LMtests()] prints it | always `listw` | the one in the call |
#' | A `Durbin` formula, in the printed tests | `~ NA` | the formula |
#' | A lag that repeats other columns, in [SD.RStests()] | an error, or a spare degree of freedom | it is left out |
#'
#' @section Exact and saddlepoint tests:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | Exact p-values | right to about 1e-4 or better; small ones can be lost | right to 8 digits, however small |
#' | `useTP = TRUE` | cuts the integral short | the whole integral |
#' | A saddlepoint near zero | found to `tol`, which loses digits | found to full precision |
#' | `estim.prec` in `internal2` | `NA` | the precision of the search |
#' | A `select` other than `1:k` | tests other regions, or fails | tests those regions |
#' | Moments and normal tests under `Omega` | from the wrong eigenvalues | `NA` |
#' | `summary()` of [lm.morantest.sad()], unless the weights sum to n | moments on another scale than I | those of I |
#' | Two-sided `Pr. (N)` of [localmoran.sad()] | above 1 for a negative deviate | twice the smaller tail |
#' | `Minimum` and `Maximum` in the table of [localmoran.exact()] | swapped | in order |
#' | A glm | a matrix that is no projection | the projection on its weighted design, with a warning |
#' | A model that dropped rows; `Omega` in the global tests | an error | the test |
#' | More than 5,000 regions, where an n by n matrix is needed | tries | an error |
#' @name spautocor-differences
NULL
