#' Differences from spdep and gstat
#'
#' A function under spdep's name takes the arguments of spdep 1.4-2, in order, and returns its classes, fields and
#' numbers. These are the exceptions.
#'
#' @section Input:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | A constant, an unused level, an island's or a missing local statistic | a p-value, often the smallest | `NA` |
#' | Large integers, huge or tiny units | overflow | the right value |
#' | `NA` with general weights | an error | the weights are standardised again |
#' | Dropping `NA` leaves an island | a warning, and `zero.policy` is set | an error, unless `zero.policy = TRUE` |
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
#' @name spautocor-differences
NULL
