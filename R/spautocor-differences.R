#' Differences from spdep, gstat and spatialreg
#'
#' A function under spdep's name takes the arguments of spdep 1.4-2, in order, and returns its classes, fields and
#' numbers. This page lists the exceptions, and tells how our variograms and regressions relate to those of gstat and
#' spatialreg.
#'
#' @section Input:
#' | Input | spdep | spautocor |
#' |---|---|---|
#' | A constant, an unused level, an island's or a missing local statistic | `NaN`, or often the smallest p | `NA` |
#' | Large integers, huge or tiny units | overflow | the right value |
#' | `NA` with general weights | an error | the weights are standardised again |
#' | Dropping `NA` leaves an island | a warning, and `zero.policy` is set | an error, unless `zero.policy = TRUE` |
#' | A distance with a unit, such as `units::set_units(1.2, km)` | read as a plain number, or an error | converted |
#' | A number other than 0 or 1 as a flag | counts as `TRUE` | the same, with a warning |
#'
#' A distance with a unit is converted to the unit of the data's CRS, or of the coordinate columns if they carry one.
#' Where that unit is unknown, the distance is refused.
#'
#' @section The date line:
#' Results for lon/lat data do not depend on where 180 degrees falls. Polygons that meet there are neighbours, a
#' polygon that crosses it or was cut along it keeps its centroid, default cutoffs measure the map the short way round,
#' and a raster that spans the globe joins at its east and west edges, as it does in terra.
#'
#' @section The third coordinate:
#' Planar points with a third coordinate, whether a third column or the Z of sf points, are measured in three
#' dimensions by every function that measures distances. spdep uses it to find neighbours, but its `nbdists()`
#' then ignores the Z of sf points and refuses a third column. To ignore heights, drop them first with `sf::st_zm()`.
#' The height of a lon/lat point, an M coordinate and the Z of a polygon are always ignored, and so is a third
#' coordinate in the methods that belong to the plane, such as [tri2nb()].
#'
#' @section Parallel work:
#' `set.coresOption()` sets the number of threads. `set.mcOption()` and `set.ClusterOption()` are accepted, but work is
#' sent to other processes only by a plan of the future package; see [spautocor-options].
#'
#' @section Attached packages:
#' `library(spdep)` also attaches sf and spData. `library(spautocor)` attaches nothing else.
#'
#' @section spdep functions that are left out:
#' These are the interactive `edit.nb()` and `airdist()`, the superseded `old.make.sym.nb()`, `spdep()`, which gives
#' that package's version, and the `spatialdelta()` family. Attach spdep before spautocor to have them; they take our
#' neighbours and weights.
#' @name spautocor-differences
NULL
