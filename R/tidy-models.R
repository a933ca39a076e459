# Tables of models.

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
tidy.mean_test <- function(x, ...) {
  as_tidy(list(
    estimate = x$estimate[[1]], std.error = x$stderr, statistic = x$statistic[[1]], p.value = x$p.value,
    parameter = x$parameter[[1]], conf.low = x$conf.int[1], conf.high = x$conf.int[2], rho = x$rho,
    effective.n = x$effective.n, method = x$method, alternative = x$alternative
  ))
}

#' @exportS3Method generics::tidy
tidy.spatial_cor_test <- function(x, ...) {
  as_tidy(list(
    estimate = x$estimate[[1]], statistic = x$statistic[[1]], p.value = x$p.value, parameter = x$parameter[[1]],
    conf.low = x$conf.int[1], conf.high = x$conf.int[2], effective.n = x$effective.n, method = x$method,
    alternative = x$alternative
  ))
}
