#' Differences from spdep and gstat
#'
#' A function under spdep's name takes the arguments of spdep 1.4-2, in order, and returns its classes, fields and
#' numbers. These are the exceptions.
#'
#' @section Tests:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | The same seed | draws from `sample()` | other draws, unless `options(spautocor.rng = "R")` |
#' | A constant, an unused level, an island's or a missing local statistic | a p-value, often the smallest | `NA` |
#' | A two-sided permutation test whose observed value is the largest | p = 0 | p = 2 / (nsim + 1) |
#' | A one-sided global permutation p-value | counts one draw too few | the same; [pseudo_p()] is exact |
#' | Local draws that tie with the observed value | can flag most of a map of noise | extreme in both tails |
#' | A one-sided local `Sim` p-value | is that of the other tail | is that of the tail named |
#' | The `cluster` of [localC_perm()] | by the signs of value and lag | `"Negative"` where C is above its mean |
#' | [localG_perm()] of values with a negative sum | signs turned round | high values are positive |
#' | Local G with every region its own neighbour | G* only after `include.self()` | always G* |
#' | [lm.RStests()] of a weighted fit | mixes weighted and raw terms | tests the rescaled model |
#' | Large integers, huge or tiny units | overflow | the right value |
#' | `NA` with general weights | an error | the weights are standardised again |
#' | Dropping `NA` leaves an island | a warning, and `zero.policy` is set | an error, unless `zero.policy = TRUE` |
#' | `iseed` | resets the caller's stream; varies with the cores | does neither |
#'
#' @section Neighbours and weights:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | `longlat = TRUE` with sf points | planar degrees | kilometres |
#' | A band equal to the largest nearest distance | can leave an island | leaves none |
#' | A pair at exactly `d1`, with `"GE"` | left out when a k-d tree is used | included |
#' | Repeated points, equal distances | warnings or errors; any choice | exactly k others; the lower row wins |
#' | `knearneigh()$nn` for lon/lat sf points | in row order | nearest first |
#' | Invalid lon/lat polygons, empty geometries | an error | contiguity from the vertices; an island |
#' | One corner that a ring lists twice | a rook's edge | a corner |
#' | A torus under three cells wide | repeated links | each link once |
#' | [setdiff.nb()] at an island of the first list | the second list's links | no links |
#' | `"dpd"` weights beyond `dmax`, with even `alpha` | positive | zero |
#' | Ids such as 100000 in a GAL file | an error | they match |
#' | Printing weights that have islands | an error without `zero.policy` | prints |
#'
#' @section spdep functions that are missing:
#' Attach spdep as well for these; they take our neighbours and weights.
#'
#' - Neighbours: `gabrielneigh`, `relativeneigh`, `soi.graph`, `graph2nb`, `grid2nb`, `tolerance.nb`, `nb2blocknb`,
#'   `addlinks1`, `complement.nb`, `diffnb`, `aggregate.nb`, `edit.nb`, and small helpers such as `chkIDs`.
#' - Conversions and files: `nb2lines`, `listw2lines`, `df2sn`, `nb2WB`, `listw2WB`, `nb2INLA`, `listw2star`,
#'   `read.geoda`, and the DAT and DBF weights files.
#' - Global tests: `lee`, `lee.test`, `lee.mc`, `EBImoran.mc`, `lm.morantest.sad`, `lm.morantest.exact`, `SD.RStests`
#'   and `spatialdelta`.
#' - Local tests: `localmoran.sad`, `localmoran.exact`, `local_joincount_bv`, `licd_multi`, `localGS`, and `LOSH` with
#'   its kin.
#' - Rates and regions: `EBest`, `EBlocal`, `probmap`, `choynowski`, `autocov_dist`, `skater`, `mstree` and their
#'   helpers.
#'
#' @section gstat:
#' [semivariogram()] lacks variogram maps and `dX`, and takes lon/lat directions as compass bearings.
#' [variogram_model()] has seven of gstat's types, and no anisotropy. Kriging is left to gstat.
#' @name spautocor-differences
NULL
