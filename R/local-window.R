# Local statistics on a grid, with no stored links. Beside flat weights, these helpers take a stencil: a window, the
# cells that are not masked, and a style.

#' `local_sites()`, but grid weights become a stencil
#' @noRd
window_sites <- function(x, listw, zero.policy, na.action = NULL, spChk = FALSE, name = "x", read = as_variable,
                         pass = FALSE) {
  check_weights_class(listw)
  if (!inherits(listw, "grid_weights")) {
    return(local_sites(x, listw, zero.policy, na.action, spChk, name = name, read = read, pass = pass))
  }
  grid <- checked_grid(listw)
  if (missing(x)) read(x, name)
  x <- read(cell_values(x, listw, name), name)
  check_site_values(x, grid$nrow * grid$ncol, name)
  rows <- seq_len(NROW(x))
  ids <- default_ids(NROW(x))
  check_order(if (is.matrix(x)) rownames(x) else names(x), ids, spChk, name)
  check_finite(x, name, ids)
  omitted <- omitted_rows(x, na.action, pass, name, ids)
  if (!is.null(omitted)) {
    rows <- rows[-omitted]
    x <- if (is.matrix(x)) x[rows, , drop = FALSE] else x[rows]
  }
  stencil <- styled_stencil(grid, if (!is.null(omitted)) rows)
  totals <- stencil_totals(stencil, grid$self)
  stencil$islands <- if (!grid$self && !all(totals$linked)) which(!totals$linked) else integer()
  check_islands(stencil, zero.policy, if (!is.null(omitted)) rows, ids)
  check_local_count(length(rows))
  c(list(x = x, weights = stencil, rows = rows, omitted = omitted, ids = ids), totals)
}

#' A stencil as the core takes it, with its `n` and `ids`, before any factor on all weights
#' @param grid (list) From `checked_grid()`.
#' @param kept (integer or NULL) The cells that are not masked, if some are.
#' @param style (string) The style.
#' @noRd
new_stencil <- function(grid, kept = NULL, style = grid$style) {
  n <- if (is.null(kept)) as.integer(grid$nrow * grid$ncol) else length(kept)
  list(
    window = core_window(grid), rows = grid$nrow, cells = if (!is.null(kept)) kept - 1L, style = style, total = 1,
    wanted = 1, n = n, ids = if (is.null(kept)) default_ids(n) else as.character(kept)
  )
}

#' A stencil with its style's factor on all weights
#' @noRd
styled_stencil <- function(grid, kept) {
  stencil <- new_stencil(grid, kept)
  if (grid$style %in% c("W", "B")) return(stencil)
  mask <- if (is.null(kept)) numeric(stencil$n) else replace(rep(NA_real_, grid$nrow * grid$ncol), kept, 0)
  stencil[c("total", "wanted")] <- style_scale(sum_band(mask, stencil$window, grid$style, c(0, grid$nrow)), grid$style)
  stencil
}

#' What `with_row_totals()` adds, for a stencil, where one `own` stands for all sites
#' @param stencil (list) From `styled_stencil()`.
#' @param self (flag) Whether each cell is its own neighbour.
#' @noRd
stencil_totals <- function(stencil, self) {
  sums <- sum_windows(stencil, "weight")
  linked <- if (self) sum_windows(stencil, "count") > 1 else sums > 0
  list(sum = sums, squares = sum_windows(stencil, "squared_weight"), own = self, linked = linked)
}

#' Whether weights are a stencil
#' @param weights (list) Flat weights or a stencil.
#' @noRd
is_stencil <- function(weights) {
  !is.null(weights[["window"]])
}

#' Each site's sum of a term over its window, and over the columns of `values`
#' @param term (string) "lag", "squared", "weight", "squared_weight", or "count" of the values that are not NA.
#' @param values (double vector, matrix or NULL) A value or row for each site.
#' @noRd
sum_windows <- function(stencil, term, values = NULL) {
  core_run(wrap__sum_windows, stencil, term, values)
}

#' `lag_values()` for either kind of weights
#' @noRd
window_lag <- function(weights, values) {
  if (!is_stencil(weights)) return(lag_values(weights, values))
  if (!is.matrix(values)) return(sum_windows(weights, "lag", values))
  vapply(seq_len(ncol(values)), function(j) sum_windows(weights, "lag", values[, j]), numeric(nrow(values)))
}

#' Each site's weighted squared differences from its neighbours, summed over the variables
#' @noRd
window_squared_differences <- function(weights, values) {
  if (is_stencil(weights)) return(sum_windows(weights, "squared", values))
  core_run(wrap__local_statistics, weights, "squared", values)
}

#' `degrees()` for either kind of weights
#' @noRd
window_degrees <- function(weights) {
  if (is_stencil(weights)) as.integer(sum_windows(weights, "count")) else degrees(weights)
}

#' Flat weights with a row for every site of a stencil, of which only the chosen ones have links
#' @param chosen (integer or NULL) Increasing sites, or NULL for all.
#' @noRd
stencil_links <- function(stencil, chosen = NULL) {
  flat <- core_run(wrap__window_links, stencil, if (!is.null(chosen)) chosen - 1L, max_links())
  c(flat, stencil[c("style", "n", "ids")])
}

#' Run code that needs the links of some sites; on a stencil, one band of them at a time
#' @param rows (integer) The sites, in increasing order.
#' @param run (function) Takes flat weights and some of the `rows`, and gives a list of vectors over those.
#' @param always (integer or NULL) Sites that have their links in every band.
#' @param least (number) The fewest links that are worth a band, which costs several passes over all the sites.
#' @noRd
in_bands <- function(weights, rows, run, always = NULL, least = 8 * weights$n) {
  if (!is_stencil(weights)) return(run(weights, rows))
  links <- min(max(band_cells(), least), max_links())
  sites <- max(1, links %/% max(1, sum(weights$window$weights > 0)) - length(always))
  parts <- lapply(split_range(length(rows), ceiling(length(rows) / sites)), function(range) {
    band <- rows[range[1] + seq_len(diff(range))]
    run(stencil_links(weights, if (is.null(always)) band else sort(union(band, always))), band)
  })
  join_parts(parts)
}

#' `permute_locally()` for either kind of weights, with the same draws
#' @noRd
permute_windows <- function(weights, similarity, scores, tested, plan) {
  if (!is_stencil(weights)) return(permute_locally(weights, similarity, scores, tested, plan))
  # A shared table of draws is as wide as the longest row, so every band must have that row.
  widest <- if (plan$shared) {
    first <- as.matrix(scores)[, 1]
    which.max(sum_windows(weights, "count", first) * !is.na(first))
  }
  seed <- plan$iseed
  plan["iseed"] <- list(NULL)
  with_seed(seed, {
    if (!exists(".Random.seed", globalenv())) set.seed(NULL)
    start <- get(".Random.seed", globalenv())
    permute_band <- function(flat, band) {
      # Every band takes the same key from R's generator. R's own draws run on from band to band.
      if (plan$shared || !uses_r_draws()) assign(".Random.seed", start, globalenv())
      lapply(permute_locally(flat, similarity, scores, replace(logical(weights$n), band, TRUE), plan), `[`, band)
    }
    rows <- which(unname(tested))
    summary <- in_bands(weights, rows, permute_band, widest, least = 2 * weights$n)
    lapply(summary, function(values) replace(rep(NA_real_, weights$n), rows, values))
  })
}
