#' @section Neighbours:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | Lon/lat polygons that meet at the date line, 180 degrees | not neighbours | neighbours |
#' | The default `snap` for a CRS of unknown unit, with areas under 0.5 wide | 0.01 | 1.5e-8, as with no CRS |
#' | `longlat = TRUE` with sf points | planar degrees | kilometres |
#' | A band equal to the largest nearest distance | can leave an island | leaves none |
#' | A lon/lat pair at exactly `d2` | can be left out | included |
#' | A pair at exactly `d1`, with `"GE"` | left out when a k-d tree is used | included |
#' | Repeated points, equal distances | warnings or errors; any choice | exactly k others; the earlier row is taken |
#' | A fractional `k` | rounded down, but stored as given | rounded down, with a warning |
#' | `knearneigh()$nn` for lon/lat sf points | in row order | nearest first |
#' | Invalid lon/lat polygons, empty geometries | an error | contiguity from the vertices; an island |
#' | One corner that a ring lists twice | a rook's edge | a corner |
#' | Four points on a circle, as on a grid, in [tri2nb()] | one diagonal | perhaps the other, which is as valid |
#' | A torus under three cells wide | repeated links | each link once |
#' | [setdiff.nb()] at an island of the first list | the second list's links | no links |
#' | [addlinks1()] with `sym = FALSE` | the list is still marked symmetric | it is not |
#' | [gabrielneigh()] and [relativeneigh()] with more links than `nnmult` allows | an error | all the links |
#' | Those graphs and [tolerance.nb()] on a grid with a step such as 0.1 | rounding decides ties | as with a step of 1 |
#' | [soi.graph()] of lon/lat points | radii in degrees are taken as metres | planar, with a warning |
#' | [grid2nb()] in three or more dimensions of unequal size | links to the wrong cells | the adjacent cells |
#' | [grid2nb()] on a line, with `self = TRUE` | no links to self | links to self |
#' | [nb2blocknb()] where a region has no observations | an error | the region is passed over |
#' | [aggregate.nb()] where a larger region has no neighbours | dropped silently | dropped with a warning |
#' | [summary.nb()] with `coords` | version 1.4-2 ignores them | the lengths of the links are summarised |
#' | The count of parts from [n.comp.nb()] | an integer or a double | always an integer |
#' | An sf `sgbp` list as neighbours | an error | taken, without links to self |
#'
#' @section Weights and their files:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | `"dpd"` weights beyond `dmax`, with even `alpha` | positive | zero |
#' | An inverse distance of zero length | replaced silently | replaced with a warning |
#' | A matrix whose columns are its rows in another order | taken by position | matched by name, with a warning |
#' | [mat2listw()] of a dense matrix with column names | each region's neighbours have names | they are bare numbers |
#' | Printing weights that have islands | an error without `zero.policy` | prints |
#' | One-way links in [nb2WB()], [listw2WB()] or [nb2INLA()] | passed on silently | a warning |
#' | [df2sn()] of unsorted lines, or with islands | the wrong ids or too few regions | each id at its row |
#' | Ids such as 100000 in a GAL file | an error | they match |
#' | A GWT file with an old header, or another name for the ids | a warning | read silently |
#' | A DAT file whose ids are not 1 to n | an error, or the wrong links | regions in order of id, with a warning |
#' | A DBF file | needs the foreign package; 15 decimals are written | needs no package; all digits are written |
#' | [read.geoda()] of a row with too few or too many fields | filled or wrapped | refused, with its line |
#' @name spautocor-differences
NULL
