#' @section Spanning trees and regions:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | All three columns of a tree in [skater()] | the first cut is chosen by the cost of the link | by the gain |
#' | Cuts whose gains are tied | rounding chooses one | the same, but perhaps another |
#' | Fewer cuts are possible than `ncuts`; a new `crit` for an earlier result | silent | a warning |
#' | One-way links, or costs that differ by direction, in [mstree()] | silent | the same tree, with a warning |
#' | Missing values in [ssw()], [prunecost()] or [skater()] | a group drops the whole column | an error |
#' | The Canberra distance between rows of zeros | `NA` | zero |
#' | [plot.mst()] and [plot.skater()] | circles of radius 1, on stretched axes | circles that suit the map, to scale |
#' @name spautocor-differences
NULL
