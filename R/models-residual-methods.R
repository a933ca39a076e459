# Methods of the exact and saddlepoint tests. They read only spdep's fields, so they serve its objects too.

#' @rdname lm.morantest.exact
#' @param x,object (moransad or moranex) A result.
#' @param ... (any) Passed on to `print()`.
#' @method print moransad
#' @export print.moransad
#' @rawNamespace S3method(base::print, moransad)
print.moransad <- function(x, ...) {
  reading_result(print(structure(as.list(unclass(x)), class = "htest"), ...))
  invisible(x)
}

#' @rdname lm.morantest.exact
#' @method print moranex
#' @export print.moranex
#' @rawNamespace S3method(base::print, moranex)
print.moranex <- print.moransad

#' @rdname lm.morantest.exact
#' @method summary moransad
#' @export summary.moransad
#' @rawNamespace S3method(base::summary, moransad)
summary.moransad <- function(object, ...) {
  if (missing(object) || !is.list(object)) refuse("object", "the result of lm.morantest.sad()", object)
  reading_result({
    moments <- if (length(object$tau) == object$df) {
      spectrum_moments(t(sort(object$tau * (attr(object, "scale") %||% 1), TRUE)), rep(1, object$df))[1, ]
    } else {
      local_test_moments(list(object), "tau")[1, ]
    }
    z <- (object$estimate[[1]] - moments[[1]]) / sqrt(moments[[2]])
    object$xtra <- c(moments[1:2], `Std. deviate` = z, moments[3:6])
  })
  structure(object, class = c("summary.moransad", "moransad"))
}

#' @rdname lm.morantest.exact
#' @method print summary.moransad
#' @export print.summary.moransad
#' @rawNamespace S3method(base::print, summary.moransad)
print.summary.moransad <- function(x, ...) {
  print.moransad(x, ...)
  reading_result({
    print(c(x$xtra, x$internal1), ...)
    if (!is.null(x$internal2)) print(x$internal2, ...)
  })
  invisible(x)
}

#' Run code that reads a result, whose errors come from damage to that result
#' @param code (any) The code.
#' @noRd
reading_result <- function(code) {
  rethrow(code, "argument", "This is not the whole result of an exact or saddlepoint test")
}

#' One field of each local test
#' @param tests (list) The tests.
#' @param name (string) The field.
#' @param type (vector) An example of it.
#' @noRd
local_test_field <- function(tests, name, type = 0) {
  stopifnot(is.list(tests), length(tests) > 0)
  vapply(unclass(tests), .subset2, type, name, USE.NAMES = FALSE)
}

#' The moments of each local statistic; NA where the null hypothesis is not independence
#' @param field (string) The field with the eigenvalues.
#' @noRd
local_test_moments <- function(tests, field) {
  ends <- vapply(unclass(tests), function(test) if (length(test[[field]]) == 2) test[[field]] else c(NA, NA), c(0, 0))
  tau <- cbind(pmax(ends[1, ], ends[2, ]), 0, pmin(ends[1, ], ends[2, ]))
  spectrum_moments(tau, c(1, tests[[1]][["df"]] - 2, 1))
}

#' The statistic, the deviate and the p-value of each local test
#' @param columns (character) The names of the last two.
#' @noRd
local_test_matrix <- function(tests, columns) {
  table <- do.call(cbind, lapply(c("estimate", "statistic", "p.value"), local_test_field, tests = tests))
  `dimnames<-`(table, list(local_test_field(tests, "i", ""), c("Local Morans I", columns)))
}

#' That matrix as a data frame, with the normal test and the moments
#' @noRd
local_test_frame <- function(tests, row.names) {
  exact <- !is.null(tests[[1]][["gamma"]])
  table <- local_test_matrix(tests, if (exact) c("Exact SD", "Pr. (exact)") else c("Saddlepoint", "Pr. (Sad)"))
  moments <- local_test_moments(tests, if (exact) "gamma" else "tau")
  z <- deviate(table[, 1] - moments[, "Expectation"], moments[, "Variance"], 0)
  frame <- as.data.frame(cbind(
    table[, 1, drop = FALSE], `Stand. dev. (N)` = z, `Pr. (N)` = normal_p(z, check_alternative(tests[[1]]$alternative)),
    table[, 2:3, drop = FALSE], moments
  ))
  if (length(row.names) == nrow(frame)) row.names(frame) <- check_ids(row.names, nrow(frame))
  frame
}

#' @rdname localmoran.exact
#' @param x,object (localmoransad or localmoranex) A result.
#' @param row.names (character or NULL) Row names for the table.
#' @param optional (flag) Ignored.
#' @param ... (any) Passed on to `print()`, or ignored.
#' @method as.data.frame localmoranex
#' @export as.data.frame.localmoranex
#' @rawNamespace S3method(base::as.data.frame, localmoranex)
as.data.frame.localmoranex <- function(x, row.names = NULL, optional = FALSE, ...) {
  frame <- reading_result(cbind(local_test_frame(x, row.names), oT = local_test_field(x, "oType", "")))
  structure(frame, quadr = attr(x, "quadr"), class = c("data.frame.localmoranex", "data.frame"))
}

#' @rdname localmoran.exact
#' @method as.data.frame localmoransad
#' @export as.data.frame.localmoransad
#' @rawNamespace S3method(base::as.data.frame, localmoransad)
as.data.frame.localmoransad <- function(x, row.names = NULL, optional = FALSE, ...) {
  frame <- reading_result(local_test_frame(x, row.names))
  frame[c("omega", "sad.r", "sad.u")] <- reading_result(as.data.frame(t(local_test_field(x, "internal1", numeric(3)))))
  frame
}

#' @rdname localmoran.exact
#' @method summary localmoransad
#' @export summary.localmoransad
#' @rawNamespace S3method(base::summary, localmoransad)
summary.localmoransad <- function(object, ...) {
  frame <- as.data.frame.localmoransad(object)
  structure(frame, class = c("summary.localmoransad", "data.frame"), quadr = attr(object, "quadr"))
}

#' @rdname localmoran.exact
#' @method print summary.localmoransad
#' @export print.summary.localmoransad
#' @rawNamespace S3method(base::print, summary.localmoransad)
print.summary.localmoransad <- function(x, ...) {
  reading_result(print(as.data.frame(x), ...))
  invisible(x)
}

#' @rdname localmoran.exact
#' @method print localmoransad
#' @export print.localmoransad
#' @rawNamespace S3method(base::print, localmoransad)
print.localmoransad <- function(x, ...) {
  invisible(reading_result(print(local_test_matrix(x, c("Saddlepoint", "Pr. (Sad)")), ...)))
}

#' @rdname localmoran.exact
#' @method print localmoranex
#' @export print.localmoranex
#' @rawNamespace S3method(base::print, localmoranex)
print.localmoranex <- function(x, ...) {
  table <- reading_result(print(local_test_matrix(x, c("Exact SD", "Pr. (exact)")), ...))
  normal <- which(reading_result(local_test_field(x, "oType", "")) != "E")
  if (length(normal) > 0) warn("approximate", "spdep gave the normal approximation at ", name_rows(normal), ".")
  invisible(table)
}

#' @rdname localmoran.exact
#' @export
hotspot.summary.localmoransad <- function(obj, Prname, cutoff = 0.005, quadrant.type = "mean", p.adjust = "fdr",
                                          droplevels = TRUE, ...) {
  table <- if (is.data.frame(obj)) obj else reading_result(local_test_frame(obj, NULL))
  classes <- as.list(attr(obj, "quadr"))[[check_choice(quadrant.type, c("mean", "median", "pysal"))]]
  columns <- rev(grep("^Pr\\. ", names(table), value = TRUE))
  # A subset or a sorting of the rows keeps the quadrants of the whole table.
  places <- match(sub("^([0-9]+) .*|.*", "\\1", row.names(table), perl = TRUE), row.names(attr(obj, "quadr")))
  if (is.factor(classes) && !anyNA(places)) classes <- classes[places]
  if (!is.factor(classes) || length(classes) != nrow(table) || length(columns) == 0) {
    refuse("obj", "the whole table of localmoran.sad() or localmoran.exact(), with its quadrants", obj)
  }
  p_values <- table[[check_choice(if (missing(Prname)) columns[1] else Prname, columns, "Prname")]]
  # spdep's own tables can hold twice the larger tail.
  p_values <- stats::p.adjust(pmin(p_values, 2 - p_values), check_choice(p.adjust, stats::p.adjust.methods))
  classes[is.na(p_values) | p_values >= check_number(cutoff, 0)] <- NA
  if (check_flag(droplevels)) base::droplevels(classes) else classes
}

#' @rdname localmoran.exact
#' @export
hotspot.data.frame.localmoranex <- hotspot.summary.localmoransad

#' @export
hotspot.localmoransad <- hotspot.summary.localmoransad

#' @export
hotspot.localmoranex <- hotspot.summary.localmoransad
