#' @section Global tests:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | The same seed | draws from `sample()` | other draws, unless `options(spautocor.rng = "R")` |
#' | A two-sided permutation test whose observed value is the largest | p = 0 | p = 2 / (nsim + 1) |
#' | A one-sided global permutation p-value | counts one draw too few | the same; [pseudo_p()] is exact |
#' @name spautocor-differences
NULL
