# Tables of global tests.

#' @exportS3Method generics::tidy
tidy.jclist <- function(x, ...) {
  row <- function(test) {
    simulated <- inherits(test, "mc.sim")
    moments <- utils::tail(unname(test$estimate), 2)
    data.frame(
      level = sub("^(Std. deviate|Join-count statistic) for ", "", names(test$statistic)),
      estimate = (if (simulated) test$statistic else test$estimate)[[1]],
      expectation = moments[1],
      variance = moments[2],
      statistic = test$statistic[[1]],
      p.value = test$p.value[[1]],
      method = test$method,
      alternative = test$alternative
    )
  }
  as_tidy(do.call(rbind, lapply(x, row)))
}

#' @exportS3Method generics::tidy
tidy.jcmulti <- function(x, ...) {
  column <- function(index) unname(unclass(x)[, index])
  as_tidy(list(
    term = rownames(x), estimate = column(1), expectation = column(2), variance = column(3), statistic = column(4),
    p.value = normal_p(column(4), "two.sided")
  ))
}

#' @exportS3Method generics::tidy
tidy.RStestlist <- function(x, ...) as_tidy(data.frame(term = names(x), summary.RStestlist(x)$results))

#' @exportS3Method generics::tidy
tidy.autocor_screen <- function(x, ...) as_tidy(x)

#' @exportS3Method generics::tidy
tidy.autocor_check <- function(x, ...) as_tidy(x$tests)
