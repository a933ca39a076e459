#' The pairs of all variables in one direction
#' @noRd
variogram_cloud <- function(job, rings) {
  pairs <- job$pairs
  check_cloud_size(job$points, rings, length(pairs$id))
  of_pair <- function(index) {
    term <- pairs$term[index]
    found <- core_run(wrap__list_pairs, job$points, rings, job$values, term, pairs$a[index], pairs$b[index])
    gamma <- if (term == "product") found$term else found$term / 2
    gamma <- gamma / correlogram_scale(job, index)
    cbind(variogram_rows(numeric(length(gamma)), found$dist, gamma, rings, pairs$id[index]), found[c("left", "right")])
  }
  do.call(rbind, lapply(seq_along(pairs$id), of_pair))
}

#' Refuse a cloud that is too large, before any pair is stored
#' @param clouds (count) How many are wanted.
#' @noRd
check_cloud_size <- function(points, rings, clouds) {
  limit <- floor(max_links() / 20)
  count <- function(sample) {
    part <- new_points(points$coords[sample, , drop = FALSE], points$metric)
    clouds * sum(sum_rings(part, rings, numeric(part$n), "squared")$np) * choose(points$n, 2) / choose(part$n, 2)
  }
  # Counting every pair would itself take long where a sample shows that there are far too many.
  pairs <- count(spread_sample(points$n, 5000))
  if (points$n > 5000 && pairs < 4 * limit) pairs <- count(seq_len(points$n))
  if (pairs > limit) {
    abort(
      "limit", "The cloud would have about ", format(signif(pairs, 2), big.mark = ",", scientific = FALSE),
      " pairs, and the limit is ", as_text(limit),
      ". Lower `cutoff`, take a sample of the points, or set `cloud = FALSE`."
    )
  }
}

#' At most `size` rows that are spread evenly but follow no period, chosen without R's generator
#' @param n,size (count) The rows, and how many to take.
#' @noRd
spread_sample <- function(n, size) {
  if (n <= size) seq_len(n) else sort(unique(floor((seq_len(size) * (sqrt(5) - 1) / 2) %% 1 * n) + 1))
}

#' Give a cloud the rows of the data, also in the code that gstat keeps in `np`
#' @param table (data frame) The cloud.
#' @param rows (integer) The row of each point in the data.
#' @noRd
number_cloud <- function(table, rows) {
  table[c("left", "right")] <- list(rows[table$left], rows[table$right])
  table$np <- (table$right - 1) * 2^32 + table$left - 1
  structure(table, .BigInt = 2^32, class = c("semivariogram_cloud", "variogramCloud", "data.frame"))
}

#' @export
print.semivariogram_cloud <- function(x, ...) {
  print.semivariogram(x[names(x) != "np"], ..., unit = attr(x, "unit"))
  invisible(x)
}
