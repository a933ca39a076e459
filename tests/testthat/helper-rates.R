# Overdispersed counts in populations of very different sizes.
rate_sample <- function(n, seed = 1) {
  withr::with_seed(seed, {
    people <- round(exp(runif(n, 5, 10)))
    list(cases = rpois(n, people * rgamma(n, 4, 400)), people = people)
  })
}
