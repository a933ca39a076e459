#' Classify significant regions as hot spots and clusters
#'
#' `hotspot()` adjusts the p-values of a local test (a LISA) for the number of regions, and gives the class of each
#' region that stays significant. `p.adjustSP()` adjusts each p-value only for the tests in its own neighbourhood.
#'
#' As in spdep, the class of a local G is `"High"` or `"Low"` by the region's own value, not by its neighbourhood. So a
#' region inside a hot spot can be `"Low"`. [local_clusters()] labels hot and cold spots by the neighbourhood.
#'
#' @section Warnings:
#' `hotspot()` and [local_map()] warn in two cases, and [local_clusters()] avoids both.
#'
#' * `spautocor_warning_few_draws`: some region has the least p-value that the draws can give, and even that is not
#'   significant after adjustment. Real clusters would be missed.
#' * `spautocor_warning_skewed`: the p-values come from a normal curve, and the values are so skewed or heavy-tailed
#'   that the true ones may be several times larger. Noise would be mapped as clusters.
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
#' @seealso [local_clusters()], [local_map()], [hotspot.licd()].
#' @concept hot spot analysis
#' @concept multiple testing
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

#' @export
hotspot.local_clusters <- function(obj, ...) {
  abort("argument", "The result of local_clusters() is already classified. Use its `cluster` column.")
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
  cutoff <- check_number(cutoff, 0, 1)
  # A p-value equal to the cutoff is significant here.
  p_values <- adjusted_p(local_view(obj), NULL, p.adjust, cutoff * (1 + 1e-12))
  chosen <- attr(obj, "chosen")
  labels <- c(NA, paste0("Cluster:", chosen, ":", cutoff), paste("Not", chosen))
  factor(labels[ifelse(is.na(p_values), 3, 1 + (p_values <= cutoff))])
}

#' The classes of the significant regions
#' @param view (list) From `local_view()`.
#' @noRd
significant_classes <- function(view, Prname, cutoff, p.adjust, droplevels) {
  p_values <- adjusted_p(view, Prname, p.adjust, check_number(cutoff, 0))
  classes <- replace(view$classes, is.na(p_values) | p_values >= check_number(cutoff, 0), NA)
  if (!check_flag(droplevels)) return(classes)
  used <- which(tabulate(classes, nlevels(classes)) > 0)
  coded_factor(match(unclass(classes), used), levels(classes)[used])
}

#' One column of p-values, adjusted, with a warning if they cannot support a map
#' @param cutoff (number or NULL) The significance level that they will be held to. NULL gives no warning.
#' @noRd
adjusted_p <- function(view, Prname, p.adjust, cutoff = 0.05) {
  columns <- grep("^Pr\\(", colnames(view$table), value = TRUE)
  column <- check_choice(Prname %||% c(grep("^Pr\\(z.*Sim$", columns, value = TRUE), columns)[1], columns, "Prname")
  method <- check_choice(p.adjust, stats::p.adjust.methods)
  p_values <- as.vector(view$table[, column])
  adjusted <- stats::p.adjust(p_values, method)
  if (is.null(cutoff) || check_number(cutoff, 0) == 0 || all(is.na(p_values))) return(adjusted)
  if (grepl("Sim$|BBi", column)) {
    warn_of_few_draws(p_values, adjusted, cutoff, view$nsim)
  } else {
    warn_of_normal_p(view, cutoff / if (method == "none") 1 else sum(!is.na(p_values)))
  }
  adjusted
}

#' @rdname hotspot
#' @export
p.adjustSP <- function(p, nb, method = "none") {
  tests <- card(nb) + 1
  p <- as_variable(p, "p")
  check_site_values(p, length(tests), "p")
  outside <- which(p < 0 | p > 1)
  if (length(outside) > 0) abort("variable", "`p` must lie from 0 to 1, but does not at ", name_rows(outside), ".")
  adjusted_in_neighbourhoods(p, tests, check_choice(method, stats::p.adjust.methods))
}

#' Each p-value, adjusted as one among its own number of tests
#' @param tests (numeric) Those numbers.
#' @param method (string) A checked method.
#' @noRd
adjusted_in_neighbourhoods <- function(p, tests, method) {
  # For one p-value among n, every method multiplies by a factor that depends on n alone.
  sizes <- unique(tests)
  factors <- vapply(sizes, function(size) stats::p.adjust(2^-100, method, size) * 2^100, 0)
  pmin(p * factors[match(tests, sizes)], 1)
}
