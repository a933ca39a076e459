# Methods for broom, registered when the generics package loads. broom itself handles every `htest`.

#' A data frame as a tibble where that package is present, as it is with broom
#' @param table (data frame) The table.
#' @noRd
as_tidy <- function(table) {
  structure(
    list2DF(as.list(table)[seq_along(table)]),
    class = c(if (isNamespaceLoaded("tibble")) c("tbl_df", "tbl"), "data.frame")
  )
}

#' @rdname spautocor-models
#' @exportS3Method generics::tidy
tidy.spautocor_model <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  table <- cbind(coefficient_table(x), if (check_flag(conf.int)) confint(x, level = conf.level))
  colnames(table) <- c("estimate", "std.error", "statistic", "p.value", if (conf.int) c("conf.low", "conf.high"))
  as_tidy(data.frame(term = rownames(table), `rownames<-`(table, NULL)))
}

#' @rdname spautocor-models
#' @exportS3Method generics::glance
glance.spautocor_model <- function(x, ...) {
  test <- if (!is.null(x$lr_test)) list(statistic = x$lr_test$statistic[[1]], p.value = x$lr_test$p.value)
  as_tidy(c(
    list(sigma = sigma(x), logLik = x$loglik, AIC = stats::AIC(x), BIC = stats::BIC(x), df = x[["df"]], nobs = nobs(x)),
    test
  ))
}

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
tidy.mean_test <- function(x, ...) {
  as_tidy(list(
    estimate = x$estimate[[1]], std.error = x$stderr, statistic = x$statistic[[1]], p.value = x$p.value,
    parameter = x$parameter[[1]], conf.low = x$conf.int[1], conf.high = x$conf.int[2], rho = x$rho,
    effective.n = x$effective.n, method = x$method, alternative = x$alternative
  ))
}

#' @exportS3Method generics::tidy
tidy.spcor <- function(x, ...) as_tidy(correlogram_table(x))

#' @exportS3Method generics::tidy
tidy.localmoran <- function(x, ...) {
  frame <- local_frame(x)
  as_tidy(data.frame(region = row.names(frame), frame))
}

#' @exportS3Method generics::tidy
tidy.localG <- tidy.localmoran

#' @exportS3Method generics::tidy
tidy.localC <- tidy.localmoran

#' @exportS3Method generics::tidy
tidy.local_jc_uni <- tidy.localmoran

#' @exportS3Method generics::tidy
tidy.autocor_screen <- function(x, ...) as_tidy(x)

#' @exportS3Method generics::tidy
tidy.distance_correlogram <- tidy.autocor_screen

#' @exportS3Method generics::tidy
tidy.semivariogram <- tidy.autocor_screen

#' @exportS3Method generics::tidy
tidy.autocor_check <- function(x, ...) as_tidy(x$tests)
