# The tables of licd_multi(), in spdep's layout.

#' The matrix of everything that is known of each window
#' @param found (list) From `category_indicators()`.
#' @param classes (factor) The classes.
#' @param settings (list) From `licd_settings()`.
#' @noRd
licd_table <- function(found, classes, nsim, settings) {
  like <- found$like.observed
  class <- replace(as.integer(classes), is.na(like), NA)
  share <- (tabulate(classes, nlevels(classes)) / length(classes))[class]
  trials <- binomial_trials(found$size)
  extra <- function(values) if (settings$xtras) values else NA_real_
  drawn <- function(values) if (nsim > 0) values else NA_real_
  rank <- function(name, falling = FALSE) drawn(licd_rank(found, name, falling, nsim, settings))
  table <- cbind(
    category_i = class, count_like_i = like, prop_i = share, count_nbs_i = found$size,
    bin_like_BW = stats::pbinom(like, trials, share),
    bin_unlike_BW = stats::pbinom(like, trials, share, lower.tail = FALSE),
    bin_unlike_BW_alt = stats::pbinom(like - 1, trials, share, lower.tail = FALSE),
    chi_BW_i = extra(found$chi_BW.observed), chi_K_i = extra(found$chi_K.observed),
    anscombe_BW = extra(asin(sqrt((like + 3 / 8) / (found$size + 3 / 4)))),
    jcm_chi_obs = found$jcm_chi.observed, jcm_count_BB_obs = found$BB, jcm_count_BW_obs = found$BW,
    jcm_count_WW_obs = found$WW, local_jcm_obs_z_BB = found$z_BB.observed, local_jcm_obs_z_WW = found$z_WW.observed,
    local_jcm_obs_z_BW = found$z_BW.observed,
    rank_sim_count_like_i = rank("like"), rank_sim_bin_like_BW = rank("whole_like"),
    rank_sim_bin_unlike_BW = rank("whole_like", TRUE), rank_sim_bin_unlike_BW_alt = rank("whole_like", TRUE),
    rank_sim_chi_BW = extra(rank("chi_BW")), rank_sim_chi_K = extra(rank("chi_K")),
    rank_sim_anscombe_BW = extra(rank("like")), jcm_chi_sim_rank = rank("jcm_chi"), jcm_z_BB_sim_rank = rank("z_BB"),
    jcm_z_BW_sim_rank = rank("z_BW"), jcm_z_WW_sim_rank = rank("z_WW"), local_jcm_all_BB = found$all_alike,
    len_reps = NA, len_reps_i = NA, tcompi = 0, tconfigi = 0, vs_non_pos = drawn(found$lacks_variance),
    Oi_Ei_zero = drawn(found$as_expected), only_i_jc = found$central_joins, uni_sims_obs_rank = extra(rank("joins"))
  )
  structure(table, ncpus = 1L)
}

#' The sizes of the windows as whole numbers, or NA and a warning
#' @param size (numeric) The sizes, which are sums of weights where composition is weighted.
#' @noRd
binomial_trials <- function(size) {
  broken <- which(abs(size - round(size)) > 1e-7)
  if (length(broken) > 0) {
    warn(
      "weights", "The weights do not sum to a whole number at ", name_rows(broken), ", so there is no binomial ",
      "p-value there. Use `comp_binary = TRUE`."
    )
  }
  replace(round(size), broken, NA)
}

#' The rank of a statistic, placed last, among its draws
#' @param name (string) The statistic.
#' @param falling (flag) Rank a decreasing function of it instead.
#' @noRd
licd_rank <- function(found, name, falling, nsim, settings) {
  part <- function(part) found[[paste0(name, ".", part)]]
  below <- if (falling) nsim - part("below") - part("tied") else part("below")
  if (settings$pysal_rank) {
    return(replace(below + 1 + part("tied") * (settings$pysal_sim_obs == "GE"), !is.finite(part("observed")), NA))
  }
  method <- settings$rank_ties.method
  rank <- below + if (method == "average") 1 + part("tied") / 2 else tied_rank(0 * below + 1, part("tied") + 1, method)
  absent <- is.nan(part("observed"))
  switch(format(settings$na.last),
    keep = replace(rank, absent, NA),
    `TRUE` = replace(rank, absent, nsim + 1),
    `FALSE` = replace(rank, absent, 1) + part("missing"),
    replace(rank, which(absent | part("missing") > 0), NA)
  )
}

#' Columns of the matrix as a data frame that starts with the row numbers
#' @param out (matrix) From `licd_table()`.
#' @param ... (numeric) Its other columns.
#' @noRd
licd_frame <- function(out, ...) {
  list2DF(c(list(ID = seq_len(nrow(out))), ...))
}

#' Some columns of the matrix, as a list
#' @param columns (character) The columns, named where they take another name.
#' @noRd
licd_columns <- function(out, columns) {
  labels <- ifelse(nzchar(names(columns) %||% character(length(columns))), names(columns), columns)
  structure(lapply(columns, function(column) out[, column]), names = labels)
}

#' The p-values of the three join counts, set to spdep's fixed ones where a window has one class
#' @param p_values (list) Named `BB`, `WW` and `BW`, in any order.
#' @noRd
licd_join_p <- function(out, p_values) {
  one_class <- which(out[, "local_jcm_all_BB"] == 1)
  for (kind in names(p_values)) {
    p_values[[kind]][is.nan(p_values[[kind]])] <- 1
    p_values[[kind]][one_class] <- as.double(kind != "BB")
  }
  structure(p_values, names = paste0("pval_jcm_obs_", names(p_values)))
}

#' The tables that need no draws
#' @noRd
licd_frames <- function(out) {
  composition <- c(
    "category_i", "count_like_i", "prop_i", "count_nbs_i", pbinom_like_BW = "bin_like_BW",
    pbinom_unlike_BW = "bin_unlike_BW", pbinom_unlike_BW_alt = "bin_unlike_BW_alt", "chi_BW_i", "chi_K_i", "anscombe_BW"
  )
  counts <- c("jcm_chi_obs", "jcm_count_BB_obs", "jcm_count_BW_obs", "jcm_count_WW_obs")
  tail_of <- function(kind) stats::pnorm(out[, paste0("local_jcm_obs_z_", kind)], lower.tail = kind == "BW")
  p_values <- licd_join_p(out, lapply(c(BB = "BB", WW = "WW", BW = "BW"), tail_of))
  list(
    local_comp = licd_frame(out, licd_columns(out, composition)),
    local_config = licd_frame(out, licd_columns(out, counts), p_values, licd_columns(out, "only_i_jc"))
  )
}

#' The tables from draws, or NULL in their places
#' @param joins (numeric) Each site's joins to its own class.
#' @noRd
licd_simulated_frames <- function(out, classes, joins, nsim, settings) {
  frames <- list(local_comp_sim = NULL, local_config_sim = NULL, local_uni_sim = NULL)
  if (nsim == 0) return(frames)
  p_of <- function(column, test) {
    rank <- floor(out[, column])
    counted_p(rank - 1, nsim + 1 - rank, nsim, settings[[paste0(test, "_punif_alternative")]])
  }
  tails <- c("like_BW", "unlike_BW", "unlike_BW_alt")
  binomial <- structure(lapply(paste0("rank_sim_bin_", tails), p_of, "binomial"), names = paste0("pbinom_", tails))
  frames$local_comp_sim <- licd_frame(
    out, licd_columns(out, "rank_sim_count_like_i"), binomial,
    licd_columns(out, c("rank_sim_chi_BW", "rank_sim_chi_K", "rank_sim_anscombe_BW"))
  )
  p_values <- list(
    BB = p_of("jcm_z_BB_sim_rank", "jcm_same"), BW = p_of("jcm_z_BW_sim_rank", "jcm_diff"),
    WW = p_of("jcm_z_WW_sim_rank", "jcm_same")
  )
  frames$local_config_sim <- licd_frame(out, licd_columns(out, "jcm_chi_sim_rank"), licd_join_p(out, p_values))
  if (settings$xtras) {
    p_value <- list(p_of("uni_sims_obs_rank", "uni_jc_same"))
    names(p_value) <- p_name("uni_samei", settings$uni_jc_same_punif_alternative)
    frames$local_uni_sim <- licd_frame(
      out, list(obs = unname(joins), rank = out[, "uni_sims_obs_rank"]), p_value, list(fx = classes)
    )
    row.names(frames$local_uni_sim) <- names(joins)
  }
  frames
}
