#' @keywords internal
#' @useDynLib spautocor, .registration = TRUE
#' @importFrom stats na.exclude na.fail
#' @rawNamespace export(plot.listw, plot.mc.sim, plot.nb, print.jclist, print.jcmulti, print.listw, print.nb)
#' @rawNamespace export(plot.spcor, print.spcor, subset.listw, subset.nb, summary.listw, summary.nb)
"_PACKAGE"
