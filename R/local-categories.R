#' Local indicators for categorical data (LICD)
#'
#' Describes the window made of each region and its neighbours, for a variable with two or more classes.
#'
#' * *Composition* asks whether the window holds more, or fewer, regions of the central region's class than that class's
#'   share of the map would give. The test is binomial.
#' * *Configuration* asks whether those regions are joined to one another within the window. It uses the join counts
#'   among them (`BB`), among the rest (`WW`), and between the two (`BW`).
#'
#' [hotspot()] turns both into classes. The join counts need windows of some size, so use first- and second-order
#' neighbours together, from [nblag_cumul()], and binary weights.
#'
#' The p-values are spdep's, and are best taken as descriptive. A window of one class has a `BB` p-value of zero, and
#' the simulated p-values of composition count ties in favour of a finding unless `rank_ties.method` is `"max"`. For a
#' test of one class that holds its error rate, use `local_clusters(fx, listw, "joincount", chosen = )`.
#'
#' @param fx (factor) The class of each region; text and flags are taken as classes too.
#' @param adjust.n (flag) Do not count the members of a window that have no neighbour within it.
#' @param nsim (count) The draws for each region, or 0 for none. For composition, the neighbours' classes are drawn
#'   from the rest of the map. For configuration, they are drawn from the neighbours themselves.
#' @param control (list) Any of these settings.
#'
#' | Setting | Default | Meaning |
#' |---|---|---|
#' | `comp_binary` | `TRUE` | Count the neighbours of the same class. `FALSE` sums their weights. |
#' | `xtras` | `FALSE` | Add chi-squared and Anscombe statistics, and with draws, local join counts. |
#' | `rank_ties.method`, `na.last` | `"min"`, `"keep"` | How a statistic is ranked among its draws, as in [rank()]. |
#' | `pysal_rank` | `FALSE` | Take the rank as one more than the number of lower draws. |
#' | `pysal_sim_obs` | `"GT"` | With `pysal_rank`, `"GE"` counts equal draws as lower. |
#' | `binomial_punif_alternative` | `"greater"` | How a rank becomes a p-value, for composition. |
#' | `jcm_same_punif_alternative` | `"less"` | The same for `BB` and `WW`. `"less"` makes high ranks significant. |
#' | `jcm_diff_punif_alternative` | `"greater"` | The same for `BW`. `"greater"` makes low ranks significant. |
#' | `uni_jc_same_punif_alternative` | `"two.sided"` | The same for local join counts. |
#' | `check_reps`, `unique_ceiling` | | Accepted for spdep's sake. They change nothing. |
#' @inheritParams localmoran
#' @return A list of class `licd`, with the data frames `local_comp` and `local_config`, which have a row for each
#'   region. With draws, `local_comp_sim` and `local_config_sim` hold the ranks and p-values from them, and with `xtras`
#'   too, so does `local_uni_sim`.
#' @references Boots (2003), Journal of Geographical Systems 5, 139-160. Bivand, Wilk and Kossowski (2017), Spatial
#'   Statistics 21, 339-361.
#' @seealso [hotspot.licd()], [joincount.multi()], [local_joincount_uni()].
#' @concept LISA
#' @concept categorical data
#' @examples
#' nc <- nc_sids()
#' classes <- cut(nc$nonwhite74 / nc$births74, c(0, 0.2, 0.4, 1), c("low", "middle", "high"))
#' windows <- nb2listw(nblag_cumul(nblag(poly2nb(nc), 2)), style = "B")
#' result <- licd_multi(classes, windows)
#' head(result$local_comp)
#' table(hotspot(result)$both_recode, classes)
#' @export
licd_multi <- function(fx, listw, zero.policy = attr(listw, "zero.policy"), adjust.n = TRUE, nsim = 0L, iseed = NULL,
                       no_repeat_in_row = FALSE, control = list()) {
  started <- proc.time()
  settings <- licd_settings(control)
  plan <- list(
    nsim = check_count(nsim, 0, 1e7), distinct = check_flag(no_repeat_in_row), weighted = !settings$comp_binary,
    adjust_size = check_flag(adjust.n)
  )
  sites <- local_sites(fx, listw, zero.policy, name = "fx", read = as_classes)
  classes <- unname(sites$x)
  if (nlevels(classes) < 2) abort("variable", "`fx` must have at least two classes, but it has one.")
  if (any(sites$own)) {
    abort("weights", "A window already holds its own region, so no region may be its own neighbour. See remove.self().")
  }
  plan$style <- if (sites$weights$style %in% styles) sites$weights$style else "B"
  class_joins <- joins_by_class(sites$weights, classes)
  prepared <- proc.time()
  out <- with_seed(check_iseed(iseed), licd_table(category_indicators(sites, plan), classes, plan$nsim, settings))
  computed <- proc.time()
  result <- c(licd_frames(out), licd_simulated_frames(out, classes, rowSums(class_joins), plan$nsim, settings))
  timings <- list(set_up = prepared - started, processing = computed - prepared)
  structure(
    result,
    timings = c(timings, list(postprocessing = proc.time() - computed)), out = out, ncpus = 1L, nsim = nsim,
    con = settings, uni_jcs = class_joins, class = c("licd", "list")
  )
}

#' The checked `control` of `licd_multi()`
#' @noRd
licd_settings <- function(control) {
  settings <- merged_control(control, list(
    comp_binary = TRUE, binomial_punif_alternative = "greater", jcm_same_punif_alternative = "less",
    jcm_diff_punif_alternative = "greater", uni_jc_same_punif_alternative = "two.sided", rank_ties.method = "min",
    unique_ceiling = 1 / 3, check_reps = FALSE, pysal_rank = FALSE, pysal_sim_obs = "GT", na.last = "keep",
    xtras = FALSE
  ))
  choices <- list(rank_ties.method = tie_methods, pysal_sim_obs = c("GT", "GE"))
  choices[grep("alternative$", names(settings), value = TRUE)] <- list(c("greater", "less", "two.sided"))
  for (name in names(choices)) {
    settings[[name]] <- check_choice(settings[[name]], choices[[name]], paste0("control$", name))
  }
  for (name in c("comp_binary", "pysal_rank", "xtras")) {
    settings[[name]] <- check_flag(settings[[name]], paste0("control$", name))
  }
  if (!any(vapply(list("keep", TRUE, FALSE, NA), identical, NA, settings$na.last))) {
    refuse("control$na.last", "\"keep\", TRUE, FALSE or NA", settings$na.last)
  }
  settings
}

#' Defaults, with those that a `control` list names replaced
#' @param defaults (list) Every known setting.
#' @noRd
merged_control <- function(control, defaults) {
  if (!is.null(control) && (!is.list(control) || length(names(control)) != length(control))) {
    refuse("control", "a list of named settings", control)
  }
  known <- names(control) %in% names(defaults)
  unknown <- names(control)[!known]
  if (length(unknown) > 0) warn("control", "`control` has unknown settings, which are ignored: ", enumerate(unknown))
  defaults[names(control)[known]] <- control[known]
  defaults
}

#' Each site's joins to its own class, in that class's column
#' @param classes (factor) The classes.
#' @noRd
joins_by_class <- function(weights, classes) {
  check_size(length(classes) * as.double(nlevels(classes)), "The joins of each class", "Merge some classes")
  present <- matrix(0, length(classes), nlevels(classes))
  present[cbind(seq_along(classes), as.integer(classes))] <- 1
  joins <- present * lag_values(weights, present)
  dimnames(joins) <- list(default_ids(length(classes)), paste0("fx", levels(classes)))
  joins
}

#' The core's indicators as one flat list of vectors, with NA for islands
#' @param sites (list) From `local_sites()`.
#' @param plan (list) `nsim`, `distinct`, `weighted`, `style` and `adjust_size`.
#' @noRd
category_indicators <- function(sites, plan) {
  flat <- sites$weights[c("offsets", "targets", "values")]
  rows <- which(sites$linked)
  arguments <- function(range) list(flat, as.integer(sites$x) - 1L, rows[range[1] + seq_len(diff(range))] - 1L, plan)
  if (plan$nsim > 0 && uses_r_draws()) {
    counts <- degrees(flat)[rows]
    check_size(2 * plan$nsim * sum(counts), "R's draws", "Lower `nsim`")
    of_site <- function(count) c(r_picks(sites$weights$n - 1, count, plan), r_picks(count, count, plan))
    plan$picks <- as.integer(unlist(lapply(counts, of_site)))
    parts <- list(do.call(categories_of_sites, arguments(c(0, length(rows)))))
  } else {
    plan$key <- if (plan$nsim > 0) new_key() else numeric(8)
    parts <- on_workers("categories_of_sites", length(rows), arguments)
  }
  lapply(join_parts(parts), function(values) replace(rep(NA_real_, sites$weights$n), rows, values))
}

#' The sites of one worker, with names such as `like.below`
#' @param classes,rows (integer) The classes and the tested sites, numbered from zero.
#' @noRd
categories_of_sites <- function(weights, classes, rows, plan) {
  found <- core_run(wrap__local_category_indicators, weights, classes, rows, plan)
  c(unlist(found$ranked, recursive = FALSE), found[names(found) != "ranked"])
}
