#' Classify regions by their local indicators for categorical data
#'
#' Sorts the regions of a [licd_multi()] result into classes. The cutoff is divided among the two tests of composition
#' and among the three of configuration, by Sidak's rule.
#'
#' | Composition | Configuration | `both_recode` |
#' |---|---|---|
#' | `"Cluster"`: many of the region's class | `"Cluster"`: they are joined | `"Cluster"` |
#' | `"Cluster"` | `"No cluster"` | `"Clump"` |
#' | `"Outlier"`: few of its class | `"No cluster"` | `"Outlier"` |
#' | `"Outlier"` | `"Dispersed"`: `BW` is the most significant count | `"Outlier in dispersion area"` |
#' | `"Dispersed"`: neither many nor few | `"Dispersed"` | `"Dispersed"` |
#' | Any other pair | | `"No cluster"` |
#'
#' @param obj (licd) From [licd_multi()], ours or spdep's.
#' @param type (string) `"comp"` for composition, `"config"` for configuration, or `"both"`. `"uni"` classifies the
#'   local join counts, which need draws and `xtras = TRUE`.
#' @param cutoff (number) The significance level.
#' @param p.adjust (string) A method of [stats::p.adjust()].
#' @param droplevels (flag) Accepted for spdep's sake. Unused levels are always dropped, except in `both`.
#' @param control (list) `binomial_sidak` (2) and `jcm_sidak` (3) are the numbers of tests to divide the cutoff among.
#'   `binomial_overlap` (`TRUE`) counts the observed number in the upper tail.
#' @param ... (any) Ignored.
#' @return A list with the row numbers `ID` and the factors `local_comp`, `local_config`, `both` and `both_recode`.
#'   Those ending in `_sim` are the same from the draws. A part that was not asked for is `NULL`.
#' @examples
#' nc <- nc_sids()
#' windows <- nb2listw(nblag_cumul(nblag(poly2nb(nc), 2)), style = "B")
#' table(hotspot(licd_multi(nc$nonwhite74 / nc$births74 > 0.3, windows))$both_recode)
#' @export
hotspot.licd <- function(obj, type = "both", cutoff = 0.05, p.adjust = "none", droplevels = TRUE, control = list(),
                         ...) {
  type <- check_choice(type, c("both", "comp", "config", "uni"))
  cutoff <- check_number(cutoff, 0, 1)
  method <- check_choice(p.adjust, stats::p.adjust.methods)
  settings <- merged_control(control, list(binomial_sidak = 2, binomial_overlap = TRUE, jcm_sidak = 3))
  if (!is.list(obj) || !is.data.frame(obj[["local_comp"]])) refuse("obj", "the whole result of licd_multi()", obj)
  level <- function(tests) 1 - (1 - cutoff)^(1 / check_number(settings[[tests]], 1, name = paste0("control$", tests)))
  many <- if (check_flag(settings$binomial_overlap, "control$binomial_overlap")) "_alt"
  composition <- function(table) if (type %in% c("both", "comp")) licd_composition(table, many, method, level)
  configuration <- function(table) if (type %in% c("both", "config")) licd_configuration(table, method, level)
  found <- list(
    ID = obj[["local_comp"]]$ID,
    local_comp = composition(obj[["local_comp"]]), local_comp_sim = composition(obj[["local_comp_sim"]]),
    local_config = configuration(obj[["local_config"]]), local_config_sim = configuration(obj[["local_config_sim"]]),
    local_uni_sim = if (type == "uni") licd_join_clusters(obj[["local_uni_sim"]], method, cutoff)
  )
  both <- licd_pairs(found$local_comp, found$local_config)
  both_sim <- licd_pairs(found$local_comp_sim, found$local_config_sim)
  c(found, list(both = both$pair, both_sim = both_sim$pair, both_recode = both$name, both_recode_sim = both_sim$name))
}

#' The classes of composition
#' @param table (data frame or NULL) The p-values.
#' @param many (string or NULL) The ending of the upper tail's column.
#' @param level (function) Gives the cutoff for one test.
#' @noRd
licd_composition <- function(table, many, method, level) {
  if (is.null(table)) return(NULL)
  significant <- function(column) stats::p.adjust(table[[column]], method) < level("binomial_sidak")
  few <- significant("pbinom_like_BW")
  factor(ifelse(significant(paste0("pbinom_unlike_BW", many)), "Cluster", ifelse(few, "Outlier", "Dispersed")))
}

#' The classes of configuration, by the most significant join count
#' @noRd
licd_configuration <- function(table, method, level) {
  if (is.null(table)) return(NULL)
  p_values <- lapply(table[paste0("pval_jcm_obs_", c("BB", "WW", "BW"))], stats::p.adjust, method)
  p_values <- do.call(cbind, c(list(level("jcm_sidak")), p_values))
  p_values[is.na(p_values)] <- 2
  factor(c("No cluster", "Cluster", "No cluster", "Dispersed")[max.col(-p_values, "first")])
}

#' The class of each region whose local join count is significant
#' @noRd
licd_join_clusters <- function(table, method, cutoff) {
  if (is.null(table)) {
    abort("argument", "`obj` has no local join counts. Make it with `nsim` and `control = list(xtras = TRUE)`.")
  }
  factor(ifelse(stats::p.adjust(table[[4]], method) <= cutoff, paste0("Cluster:", table$fx, ":", cutoff), NA))
}

#' Each region's `pair` of classes and its `name`; NULL unless both are given
#' @param composition,configuration (factor or NULL) The classes.
#' @noRd
licd_pairs <- function(composition, configuration) {
  if (is.null(composition) || is.null(configuration)) return(NULL)
  names <- c(
    Cluster.Cluster = "Cluster", `Cluster.No cluster` = "Clump", `Outlier.No cluster` = "Outlier",
    Dispersed.Dispersed = "Dispersed", Outlier.Dispersed = "Outlier in dispersion area"
  )
  pair <- interaction(composition, configuration)
  name <- unname(names[levels(pair)])[as.integer(pair)]
  list(pair = pair, name = factor(replace(name, is.na(name), "No cluster")))
}
