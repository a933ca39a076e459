# A table on a 6 by 6 grid, with a column of each usual type.
holdings <- function(seed = 1, n = 36) {
  withr::with_seed(seed, data.frame(
    east = (seq_len(n) - 1) %% 6, north = (seq_len(n) - 1) %/% 6, y = rnorm(n), a = rnorm(n), b = runif(n, 1, 2),
    count = rpois(n, 50), f = factor(sample(rep_len(c("u", "v", "w"), n))), text = sample(rep_len(c("p", "q"), n)),
    rank = ordered(sample(rep_len(1:3, n))), flag = sample(rep_len(c(TRUE, FALSE), n))
  ))
}
