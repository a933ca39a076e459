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
#' @name spautocor-differences
NULL
