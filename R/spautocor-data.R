#' Sudden infant deaths in North Carolina
#'
#' The 100 counties of North Carolina, with births and deaths from sudden infant death syndrome in 1974-78 and
#' 1979-84. It loads without the sf package.
#'
#' @return An sf data frame of lon/lat (NAD27) polygons, with columns `name`, `fips`, `births74`, `sids74`,
#'   `nonwhite74` (non-white births), `births79`, `sids79`, `nonwhite79`, and the county seat as `east` and `north`
#'   (miles) and `lon` and `lat` (degrees).
#' @source Cressie (1993), Statistics for Spatial Data, Wiley; Cressie and Chan (1989), Journal of the American
#'   Statistical Association 84, 393-401. Taken from the spData package of Roger Bivand, Jakub Nowosad and Robin
#'   Lovelace, which is under the CC0 licence.
#' @examples
#' nc <- nc_sids()
#' summary(1000 * nc$sids74 / nc$births74)
#' @export
nc_sids <- function() {
  readRDS(system.file("extdata", "nc_sids.rds", package = "spautocor", mustWork = TRUE))
}
