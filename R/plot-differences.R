#' @section Plots:
#' | Plot | spdep | spautocor |
#' |---|---|---|
#' | Islands in [moran.plot()] | pull the line towards a lag of zero | leave its slope at I; the table is spdep's |
#' | Labels in [moran.plot()] | on every influential region | on at most 30, and never on top of one another |
#' | Islands in [plot.nb()] | look like other points | are marked, unless `island_col = NA` |
#' | Lon/lat geometry in [plot.nb()] | split by the date line | drawn in one piece, with longitudes past 180 |
#' | The value of [plot.nb()] and [plot.mc.sim()] | `NULL` | their first argument, invisibly |
#' @name spautocor-differences
NULL
