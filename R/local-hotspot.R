#' Classify significant regions
#'
#' `hotspot()` adjusts the p-values of a local test for the number of regions, and gives the class of each region that
#' stays significant. `p.adjustSP()` adjusts each p-value only for the tests in its own neighbourhood.
#'
#' @param obj (local result) From [localmoran()], [localG()], [localC_perm()], [local_joincount_uni()] or their kin.
#' @param Prname (string) The p-value column. The default is the one from counting draws if there is one, and
#'   otherwise the normal one; see "Which p-value" in [localmoran()].
#' @param cutoff (number) A region is significant if its adjusted p-value is below this (for join counts, at most).
#' @param quadrant.type (string) Split values and lags at their `"mean"` or `"median"`, or, for `"pysal"`, split both
#'   at the mean of the values.
#' @param p.adjust (string) A method of [stats::p.adjust()].
#' @param method (string) The same, for `p.adjustSP()`.
#' @param droplevels (flag) Drop the classes that no significant region has.
#' @param ... (any) Passed to methods.
#' @param p (numeric) A p-value for each region.
#' @param nb (nb) Their neighbours.
#' @return `hotspot()`: a factor, `NA` where a region is not significant or has no p-value. For join counts, a region
#'   with no p-value is `"Not"` the chosen class, as in spdep. `p.adjustSP()`: a numeric vector.
#' @examples
#' nc <- nc_sids()
#' nb <- poly2nb(nc)
#' result <- localmoran_perm(nc$nonwhite74 / nc$births74, nb2listw(nb), nsim = 9999)
#' table(hotspot(result, cutoff = 0.05))
#' sum(p.adjustSP(result[, "Pr(z != E(Ii)) Sim"], nb, "bonferroni") < 0.05)
#' @export
hotspot <- function(obj, ...) {
  if (missing(obj)) refuse_local_result("obj")
  UseMethod("hotspot")
}

#' @export
hotspot.default <- function(obj, ...) {
  refuse_local_result("obj", obj)
}

#' @rdname hotspot
#' @export
hotspot.localmoran <- function(obj, Prname, cutoff = 0.005, quadrant.type = "mean", p.adjust = "fdr",
                               droplevels = TRUE, ...) {
  significant_classes(local_view(obj, quadrant.type), if (!missing(Prname)) Prname, cutoff, p.adjust, droplevels)
}

#' @rdname hotspot
#' @export
hotspot.localG <- function(obj, Prname, cutoff = 0.005, p.adjust = "fdr", droplevels = TRUE, ...) {
  significant_classes(local_view(obj), if (!missing(Prname)) Prname, cutoff, p.adjust, droplevels)
}

#' @rdname hotspot
#' @export
hotspot.localC <- hotspot.localG

#' @rdname hotspot
#' @export
hotspot.local_jc_uni <- function(obj, cutoff = 0.05, p.adjust = "none", ...) {
  p_values <- adjusted_p(local_view(obj), NULL, p.adjust)
  chosen <- attr(obj, "chosen")
  labels <- c(NA, paste0("Cluster:", chosen, ":", check_number(cutoff, 0, 1)), paste("Not", chosen))
  factor(labels[ifelse(is.na(p_values), 3, 1 + (p_values <= cutoff))])
}

#' The classes of the significant regions
#' @param view (list) From `local_view()`.
#' @noRd
significant_classes <- function(view, Prname, cutoff, p.adjust, droplevels) {
  p_values <- adjusted_p(view, Prname, p.adjust)
  classes <- replace(view$classes, is.na(p_values) | p_values >= check_number(cutoff, 0), NA)
  if (!check_flag(droplevels)) return(classes)
  used <- which(tabulate(classes, nlevels(classes)) > 0)
  coded_factor(match(unclass(classes), used), levels(classes)[used])
}

#' One column of p-values, adjusted
#' @noRd
adjusted_p <- function(view, Prname, p.adjust) {
  columns <- grep("^Pr\\(", colnames(view$table), value = TRUE)
  column <- check_choice(Prname %||% c(grep("^Pr\\(z.*Sim$", columns, value = TRUE), columns)[1], columns, "Prname")
  stats::p.adjust(as.vector(view$table[, column]), check_choice(p.adjust, stats::p.adjust.methods))
}

#' @rdname hotspot
#' @export
p.adjustSP <- function(p, nb, method = "none") {
  tests <- card(nb) + 1
  p <- as_variable(p, "p")
  check_site_values(p, length(tests), "p")
  outside <- which(p < 0 | p > 1)
  if (length(outside) > 0) abort("variable", "`p` must lie from 0 to 1, but does not at ", name_rows(outside), ".")
  # For one p-value among n, every method multiplies by a factor that depends on n alone.
  method <- check_choice(method, stats::p.adjust.methods)
  sizes <- unique(tests)
  factors <- vapply(sizes, function(size) stats::p.adjust(2^-100, method, size) * 2^100, 0)
  pmin(p * factors[match(tests, sizes)], 1)
}
