#' Factors among the spatially lagged covariates
#'
#' A Durbin model adds the spatial lags of its covariates. The lag of a factor is the share of neighbours in each
#' class, and its coefficients depend on the contrasts, so they are hard to read. `have_factor_preds_mf()` finds the
#' factors of a model frame, and `warn_factor_preds()` warns of them.
#'
#' @param mf (data frame) A model frame, as from [stats::model.frame()].
#' @param x (flag) The result of `have_factor_preds_mf()`.
#' @return `have_factor_preds_mf()` returns `TRUE` or `FALSE`. `TRUE` has the attributes `factnames`, `xlevels`,
#'   `pred_contrasts` (`NA` for contrasts that are given as a matrix) and `pred_ordered`. `warn_factor_preds()` returns
#'   `NULL`, invisibly.
#' @concept Durbin
#' @seealso [spatial_lm()]
#' @examples
#' have_factor_preds_mf(model.frame(len ~ supp + dose, ToothGrowth))
#' @export
have_factor_preds_mf <- function(mf) {
  classes <- if (!missing(mf) && is.data.frame(mf)) attr(attr(mf, "terms"), "dataClasses")
  if (!is.character(classes)) refuse("mf", "a model frame, as from model.frame()", mf)
  factors <- Filter(is.factor, unclass(mf)[names(classes)[classes %in% c("factor", "ordered")]])
  if (length(factors) == 0) return(FALSE)
  contrast_name <- function(values) {
    chosen <- attr(values, "contrasts") %||% getOption("contrasts")[[1 + is.ordered(values)]]
    if (is_string(chosen)) unname(chosen) else NA_character_
  }
  structure(
    TRUE,
    xlevels = lapply(factors, levels), factnames = names(factors),
    pred_contrasts = vapply(factors, contrast_name, ""), pred_ordered = vapply(factors, is.ordered, NA)
  )
}

#' @rdname have_factor_preds_mf
#' @export
warn_factor_preds <- function(x) {
  if (!check_flag(x)) return(invisible())
  factors <- attr(x, "factnames")
  if (!is.character(factors)) refuse("x", "the result of have_factor_preds_mf()", x)
  warn(
    "lagged_factor", "The effects of spatially lagged factors (categorical variables) are not well understood: ",
    toString(factors), ". Consider leaving them out of the lagged covariates."
  )
  polynomial <- factors[attr(x, "pred_ordered") %in% TRUE & attr(x, "pred_contrasts") %in% "contr.poly"]
  if (length(polynomial) > 0) {
    warn("lagged_factor", "These lagged factors are ordered, with polynomial contrasts: ", toString(polynomial), ".")
  }
  invisible()
}
