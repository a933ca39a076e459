#' @section Rates:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | An upper tail below 1e-16 in [probmap()] or [choynowski()] | zero | the probability |
#' | `choynowski(legacy = TRUE)` | sums a series until its terms are below `tol` | the exact probability |
#' | Cases and populations of different lengths in those two | recycled | an error |
#' | More cases than population in `EBest(family = "binomial")` | a number | an error |
#' | Rates that vary too little for the binomial prior | unsound rates | the same, with a warning |
#' | No cases in or around a region in [EBlocal()] | `NaN` | the same, with a warning |
#' | [EBImoran.mc()] | a message about an old default | no message |
#' @name spautocor-differences
NULL
