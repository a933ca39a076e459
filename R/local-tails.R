# Conditional-permutation p-values with no floor, for local_clusters().

#' The `p.value` and `p.adjusted` of the tested sites, and whether each lies in its `upper` tail
#'
#' Arrangements are counted where that is possible, and drawn elsewhere. A site that has too few extreme draws holds
#' only an upper limit, so it draws again, and longer, for as long as a smaller p-value could make it a discovery.
#' @param weights (list) Flat weights or a stencil.
#' @param test (list) The `term` ("lag" or "squared"), the `values`, and the `tested` sites, numbered from zero.
#' @param two_sided (flag) If not, the upper tail is tested.
#' @param fixed (integer) Positions among the tested sites of those whose statistic no draw can change.
#' @param least (list or NULL) Lower limits on each tested site's tails, `at_least` and `at_most`.
#' @param fdr (number) The false discovery rate.
#' @param key (numeric) From `new_key()`.
#' @noRd
floorless_p <- function(weights, test, two_sided, fixed, least, fdr, key) {
  count <- function(flat, band) core_run(wrap__local_tails_counted, flat, replace(test, "tested", list(band - 1L)))
  # Each band convolves for itself, which can take seconds.
  tails <- in_bands(weights, test$tested + 1L, count, least = max(8 * weights$n, 3e7))
  tails$at_least[fixed] <- tails$at_most[fixed] <- tails$settled[fixed] <- 1L
  open <- which(tails$settled == 0L)
  # Small maps can afford more precise p-values.
  hits <- min(max(round(2e6 / sum(as.double(window_degrees(weights)))), 32), 1000)
  plan <- list(key = key, hits = hits, draws = 50 * hits)
  repeat {
    if (length(open) > 0) {
      drawn <- sampled_tails(weights, test, open, plan)
      for (tail in c("at_least", "at_most")) tails[[tail]][open] <- pmin.int(tails[[tail]][open], drawn[[tail]])
      tails$settled[open] <- drawn$settled
    }
    for (tail in names(least)) {
      limited <- which(tails[[tail]] < least[[tail]])
      tails$settled[limited[tails[[tail]][limited] < 0.5]] <- 1L
      tails[[tail]][limited] <- least[[tail]][limited]
    }
    p_value <- if (two_sided) pmin.int(2 * pmin.int(tails$at_least, tails$at_most), 1) else tails$at_least
    adjusted <- stats::p.adjust(p_value, "BH")
    upper <- tails$at_least < tails$at_most
    open <- open[tails$settled[open] == 0L & adjusted[open] > fdr & (two_sided | upper[open])]
    if (length(open) == 0 || plan$draws > min(100 * length(p_value) / fdr, 1e9)) break
    plan$hits <- min(hits, 100)
    plan$draws <- 4 * plan$draws
  }
  list(p.value = p_value, p.adjusted = adjusted, upper = upper)
}

#' The tails of some of the tested sites from draws, on the workers
#' @param chosen (integer) Positions among the tested sites.
#' @param plan (list) The `key`, the `hits` at which a site stops, and its most `draws`.
#' @noRd
sampled_tails <- function(weights, test, chosen, plan) {
  in_bands(weights, test$tested[chosen] + 1L, function(flat, band) {
    part_of <- function(range) {
      test$tested <- band[range[1] + seq_len(diff(range))] - 1L
      list(flat[c("offsets", "targets", "values")], test, plan)
    }
    join_parts(on_workers("sample_site_tails", length(band), part_of))
  })
}

#' The sites of one worker
#' @noRd
sample_site_tails <- function(weights, test, plan) {
  core_run(wrap__local_tails_sampled, weights, test, plan)
}
