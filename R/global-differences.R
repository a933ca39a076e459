#' @section Global tests:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | The same seed | draws from `sample()` | other draws, unless `options(spautocor.rng = "R")` |
#' | A two-sided permutation test whose observed value is the largest | p = 0 | p = 2 / (nsim + 1) |
#' | A one-sided global permutation p-value | 1 / (nsim + 1) too small | the same; [pseudo_p()] is exact |
#' | An analytic test of skewed values | small p-values are too small | the same, unless `tail = "skewed"` |
#' | `return_boot = TRUE`, and [moran_bv()] | records its inner call of `boot()` | records your call |
#' | Dropping missing values splits the map into more parts | warns | goes on, since the test is still valid |
#' | `moran(NAOK = TRUE)` with missing values | warns | goes on, as asked; [moran.test()] warns |
#' @name spautocor-differences
NULL
