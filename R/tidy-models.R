# Tables of models.

#' @rdname spautocor-models
#' @exportS3Method generics::tidy
tidy.spautocor_model <- function(x, conf.int = FALSE, conf.level = 0.95, impacts = FALSE, ...) {
  if (check_flag(impacts)) {
    check_class(x, "spatial_lm", "a model from spatial_lm(), to have impacts")
    check_fit(x, "for the intervals of its impacts")
    return(as_tidy(impact_table(x, check_number(conf.level, 0, 1, open = TRUE))))
  }
  table <- cbind(coefficient_table(x), if (check_flag(conf.int)) confint(x, level = conf.level))
  colnames(table) <- c("estimate", "std.error", "statistic", "p.value", if (conf.int) c("conf.low", "conf.high"))
  as_tidy(data.frame(term = rownames(table), `rownames<-`(table, NULL)))
}

#' @rdname spautocor-models
#' @exportS3Method generics::glance
glance.spautocor_model <- function(x, ...) {
  test <- if (!is.null(x$lr_test)) list(statistic = x$lr_test$statistic[[1]], p.value = x$lr_test$p.value)
  criteria <- lapply(list(AIC = stats::AIC, BIC = stats::BIC), function(of) if (is.na(x$loglik)) NA_real_ else of(x))
  as_tidy(c(
    list(sigma = sigma(x), logLik = x$loglik), criteria, list(df = x[["df"]], nobs = nobs(x)), test,
    list(pseudo.r.squared = pseudo_r_squared(x))
  ))
}

#' @rdname spautocor-models
#' @exportS3Method generics::augment
augment.spautocor_model <- function(x, data = NULL, newdata = NULL, ...) {
  if (!is.null(newdata)) {
    predicted <- stats::predict(x, newdata, ...)
    added <- if (is.list(predicted)) list(.fitted = predicted$fit, .se.fit = predicted$se.fit) else predicted
    return(with_added_columns(newdata, if (is.list(added)) added else list(.fitted = added), "newdata"))
  }
  data <- data %||% model.frame(x)
  added <- list(.fitted = x$fitted.values, .resid = x$residuals)
  if (NROW(data) > nobs(x) && !is.null(x$na.action)) {
    added <- lapply(added, stats::naresid, omit = `class<-`(x$na.action, "exclude"))
  }
  with_added_columns(data, added, "data")
}

#' A table with more columns; an sf object stays one
#' @param added (named list) The columns.
#' @param name (string) The table's argument.
#' @noRd
with_added_columns <- function(table, added, name) {
  if (inherits(table, "Spatial")) table <- as.data.frame(table)
  check_class(table, "data.frame", "a data frame, or an sf or sp object", name)
  if (nrow(table) != length(added[[1]])) {
    abort("length", "`", name, "` has ", nrow(table), " rows, but the model has ", length(added[[1]]), ".")
  }
  for (column in names(added)) table[[column]] <- unname(added[[column]])
  if (inherits(table, "sf")) return(table)
  kept <- attributes(table)[c("names", "row.names")]
  `attributes<-`(table, c(kept, list(class = class(as_tidy(list())))))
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
