#' @section Global tests:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | The same seed | draws from `sample()` | other draws, unless `options(spautocor.rng = "R")` |
#' | A two-sided permutation test whose observed value is the largest | p = 0 | p = 2 / (nsim + 1) |
#' | A one-sided global permutation p-value | is too small by 1 / (nsim + 1) in the upper tail | the same; [pseudo_p()] is exact |
#' | An analytic test of skewed values | small p-values are too small | the same, unless `tail = "skewed"` |
#' @name spautocor-differences
NULL
