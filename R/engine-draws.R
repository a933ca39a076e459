# What the global permutation tests share.

#' The source of draws that the user has chosen: "chacha", "R" or "ring"
#' @param default (string) The source where the user has chosen none.
#' @noRd
draw_source <- function(default = "chacha") {
  check_choice(getOption("spautocor.rng", default), c("chacha", "R", "ring"), "options(spautocor.rng)")
}

#' Whether draws come from R's `sample()`
#' @noRd
uses_r_draws <- function() {
  draw_source() == "R"
}

#' A key for the ChaCha streams, from R's generator
#' @noRd
new_key <- function() {
  floor(stats::runif(8) * 2^32)
}

#' A number of simulations
#' @param nsim (count) The argument.
#' @param n (count) The number of sites to permute.
#' @param fewest (count) The least allowed.
#' @noRd
check_nsim <- function(nsim, n = Inf, fewest = 1) {
  check_count(nsim, fewest, 1e7)
  if (n < 12 && nsim > factorial(n)) {
    abort(
      "argument", "`nsim` is ", as_text(nsim), ", but ", n, " regions have only ", factorial(n), " permutations. ",
      "Lower it, or use cross_product_test(exact = TRUE)."
    )
  }
  as.double(nsim)
}

#' R's own permutations, numbered from zero, one after another
#' @param n,count (count) The sites and the draws.
#' @noRd
r_draws <- function(n, count) {
  list(permutations = as.vector(vapply(seq_len(count), function(draw) sample.int(n), integer(n))) - 1L)
}

#' Some of the random streams of a key, one for each draw
#' @param key (double) From `new_key()`.
#' @param range (numeric) From `split_range()`.
#' @noRd
stream_draws <- function(key, range) {
  list(key = key, first = range[1], end = range[2])
}

#' A cross product for each permutation, and last for the values as they lie
#' @param nsim (count) The number of permutations.
#' @param similarity (string or list) See `as_similarity()`.
#' @param prefer_ring (flag) Whether the caller has no released draws to keep, and so may take the faster ring.
#' @return A matrix with a column for each sum that the similarity gives.
#' @noRd
permute_cross_product <- function(weights, similarity, values, nsim, prefer_ring = FALSE) {
  similarity <- as_similarity(similarity)
  outputs <- similarity$classes %||% 1
  check_size((nsim + 1) * outputs, "The simulated values", "Lower `nsim`")
  shared <- list(weights[c("offsets", "targets", "values")], similarity, values)
  parts <- draw_in_parts("permute_part", shared, weights$n, nsim, uses_ring(weights$n, prefer_ring))
  simulated <- join_draws(parts, outputs)
  matrix(apply(simulated, 2, settle_ties), ncol = outputs)
}

#' Run a task on all draws: in batches of R's own permutations, or in ranges of streams on the workers
#' @param shared (list) The task's arguments before the draws.
#' @param n,nsim (count) The sites and the draws.
#' @param ring (flag) Whether the draws are turns of a ring, from `uses_ring()`.
#' @noRd
draw_in_parts <- function(task, shared, n, nsim, ring = FALSE) {
  if (uses_r_draws()) {
    batches <- split_range(nsim, ceiling(nsim * n / 2e7))
    return(lapply(batches, function(range) do.call(task, c(shared, list(r_draws(n, diff(range)))))))
  }
  key <- new_key()
  on_workers(task, nsim, function(range) c(shared, list(c(stream_draws(key, range), ring_total = if (ring) nsim))))
}

#' The draws of one worker
#' @param draws (list) From `stream_draws()` or `r_draws()`.
#' @noRd
permute_part <- function(weights, similarity, values, draws) {
  core_run(wrap__permute_cross_product, weights, similarity, values, draws)
}

#' Join parts that each end with the observed value
#' @param parts (list) Double vectors, draw by draw.
#' @noRd
join_draws <- function(parts, outputs = 1) {
  earlier <- lapply(parts[-length(parts)], utils::head, -outputs)
  matrix(unlist(c(earlier, parts[length(parts)]), use.names = FALSE), ncol = outputs, byrow = TRUE)
}

#' Make draws equal the observed value where only rounding parts them
#' @param simulated (double) The draws, then the observed value.
#' @noRd
settle_ties <- function(simulated) {
  observed <- simulated[length(simulated)]
  simulated[which(abs(simulated - observed) <= 1e-11 * max(abs(simulated)))] <- observed
  simulated
}

#' spdep's rank and p-value, except that a two-sided p-value is never zero
#' @param side (string) The tail of the statistic that counts.
#' @noRd
rank_test <- function(simulated, side) {
  total <- length(simulated)
  observed <- simulated[total]
  rank <- sum(simulated < observed) + (sum(simulated == observed) + 1) / 2
  upper <- max(total - rank, 1) / total
  p_value <- switch(side, greater = upper, less = 1 - upper, two.sided = max(2 * min(rank, total - rank), 2) / total)
  list(rank = rank, p.value = p_value)
}

#' (Draws at least as extreme + 1) / (nsim + 1)
#' @param observed (number) The observed value, which `simulated` includes.
#' @noRd
exact_p <- function(simulated, side, observed = simulated[length(simulated)]) {
  tails <- c(greater = mean(simulated >= observed), less = mean(simulated <= observed))
  if (side == "two.sided") min(1, 2 * min(tails)) else tails[[side]]
}

#' The other tail
#' @noRd
opposite_side <- function(side) {
  switch(side, greater = "less", less = "greater", side)
}

#' Make an `mc.sim`
#' @noRd
simulation_test <- function(simulated, alternative, method, data_name, omitted = NULL, side = alternative) {
  test <- rank_test(simulated, side)
  structure(
    list(
      statistic = c(statistic = simulated[length(simulated)]), parameter = c(`observed rank` = test$rank),
      p.value = test$p.value, alternative = alternative, method = method,
      data.name = paste(data_name, "\nnumber of simulations + 1:", length(simulated), "\n"), res = simulated
    ),
    na.action = omitted, class = c("htest", "mc.sim")
  )
}

#' Simulate a statistic that is a multiple of a cross product
#' @param factor (number) The multiple; NA for a constant variable.
#' @param boot (list or NULL) The `data` and the `call` of a `boot` object to return in place of the values.
#' @noRd
simulate_statistic <- function(weights, similarity, values, factor, nsim, boot = NULL, prefer_ring = FALSE) {
  if (!is.null(boot) && !exists(".Random.seed", globalenv())) stats::runif(1)
  seed <- get0(".Random.seed", globalenv())
  simulated <- if (is.na(factor)) {
    rep(NA_real_, nsim + 1)
  } else {
    factor * permute_cross_product(weights, similarity, values, nsim, prefer_ring)[, 1]
  }
  if (is.null(boot)) return(simulated)
  statistic <- function(var, i, ...) factor * cross_product(weights, similarity, values[i])
  structure(
    list(
      t0 = simulated[nsim + 1], t = matrix(simulated[-(nsim + 1)]), R = nsim, data = boot$data, seed = seed,
      statistic = statistic, sim = "permutation", call = boot$call, stype = "i", strata = rep(1, weights$n)
    ),
    class = "boot", boot_type = "boot"
  )
}

#' What `simulate_statistic()` needs for a `boot` object, or NULL if none is wanted
#' @param return_boot (flag) The argument.
#' @param data (any) The data to record.
#' @param call (call) The user's call.
#' @noRd
boot_request <- function(return_boot, data, call) {
  if (!check_flag(return_boot)) return(NULL)
  # Loading boot brings the print and plot methods.
  requireNamespace("boot", quietly = TRUE)
  list(data = data, call = call)
}
