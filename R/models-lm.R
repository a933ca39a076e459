spatial_models <- list(lag = "rho", error = "lambda", sac = c("rho", "lambda"), slx = character())

#' Spatial regression: spatial lag (SAR), spatial error (SEM), Durbin and SLX models
#'
#' Fits a linear regression in which neighbouring regions depend on each other, by maximum likelihood or by two-stage
#' least squares (2SLS). In the equations, `W` is the matrix of weights and `e` holds independent errors.
#'
#' | `model` | Also known as | Equation |
#' |---|---|---|
#' | `"lag"` | spatial lag or spatial autoregressive model, SAR | `y = rho W y + X b + e` |
#' | `"error"` | spatial error model, SEM | `y = X b + u`, with `u = lambda W u + e` |
#' | `"sac"` | combined model, SAC or SARAR | `y = rho W y + X b + u`, with `u` as above |
#' | `"slx"` | spatially lagged covariates, SLX | `y = X b + W X t + e` |
#'
#' `durbin = TRUE` adds `W X t` to any of them. That makes the lag model the spatial Durbin model (SDM), and the error
#' model the spatial Durbin error model (SDEM). [lm.RStests()] helps to choose among the models.
#'
#' @section Impacts:
#' With a lagged response, a coefficient is not an effect, because a change spreads through the neighbours and back.
#' The summary, and `tidy(fit, impacts = TRUE)`, give three averages for each covariate. The *direct* impact is its
#' effect on its own region, the *indirect* impact (the spillover) is its effect on all the others, and the *total* is
#' their sum.
#'
#' Their standard errors, z values and p-values come from the delta method. Their intervals do not, because the impacts
#' are skewed where `rho` is uncertain. They are the quantiles that simulating the coefficients would give, computed
#' without random numbers, and corrected for the bias of `rho` on a small map. Where an interval and a p-value
#' disagree, trust the interval. A warning says when the map is too small even for the intervals.
#'
#' @section Unequal variances:
#' Maximum likelihood assumes that the errors have one variance; the Breusch-Pagan test of [model_tests()] checks that.
#' If they do not:
#'
#' - In the error and SLX models, the coefficients of the covariates are still consistent. `robust = TRUE` corrects
#'   their standard errors, and `weights` gains precision if the variances are known up to a factor. The estimate of
#'   `lambda` may keep some bias.
#' - With a lagged response, maximum likelihood is not consistent, and `robust = TRUE` warns of that. Fit the lag
#'   model with `method = "2sls"` and `robust = TRUE`.
#'
#' @section Methods of estimation:
#' Maximum likelihood uses sparse matrices, for asymmetric weights too, and suits up to a few hundred thousand regions.
#' Its standard errors come from the expected information, as spatialreg's do. Above 1,000 regions a small part of that
#' information is approximated, which moves a standard error by about 0.1%.
#'
#' 2SLS takes the first and second spatial lags of the covariates as instruments for `W y`. It needs no determinant, so
#' it fits a million regions in seconds, and it does not assume normal errors. It needs a covariate that matters, and
#' warns when the instruments are weak. It has no likelihood, and so no AIC or likelihood-ratio test.
#'
#' @param formula (formula or string) The model, as in [stats::lm()]. Collinear columns are named in a warning and get
#'   `NA` coefficients.
#' @param data (data frame, sf or sp) A row for each region, in the order of `listw`. A warning says if the row names,
#'   or a column, hold the region ids in another order.
#' @param model (string) `"lag"`, `"error"`, `"sac"` or `"slx"`; see the table.
#' @param durbin,Durbin (flag or formula) Add the spatial lags of all covariates, or of those in a one-sided formula.
#'   Unless `listw` is of style `"W"`, `TRUE` lags the intercept too. `Durbin` is spatialreg's spelling.
#' @param na.action (function) `na.omit` drops incomplete regions and standardises `listw` again, `na.exclude` also
#'   pads the residuals and fitted values, and `na.fail` refuses.
#' @param weights (numeric or NULL) Case weights for the error and SLX models, looked for in `data` first. They are
#'   positive, and inversely proportional to the variances of `e`.
#' @param method (string) `"ml"` for maximum likelihood, or `"2sls"` for the lag model by two-stage least squares.
#' @param robust (flag or string) Give standard errors that allow for unequal variances (heteroskedasticity). `TRUE`
#'   is `"HC3"`, which holds up best on small maps; `"HC0"` and `"HC1"` are White's and Stata's.
#' @inheritParams moran.test
#' @return A model with the methods in [spautocor-models]. Its coefficients start with `rho` and `lambda`. Its residuals
#'   are the errors `e`, and its fitted values are the response less those, as in spatialreg. The field `impacts` holds
#'   the impacts and their standard errors, and `sigma2` the variance of `e`. `lr_test` is a likelihood-ratio test
#'   against least squares on the same terms, or for `"slx"` on the unlagged ones.
#' @references Ord (1975), Journal of the American Statistical Association 70, 120-126. Kelejian and Prucha (1998),
#'   Journal of Real Estate Finance and Economics 17, 99-121. LeSage and Pace (2009), Introduction to Spatial
#'   Econometrics, CRC Press.
#' @seealso [model_tests()], [predict.spatial_lm()], [anova.spautocor_model()], [spatial_gls()] for dependence by
#'   distance, and [spautocor-differences] for spatialreg's calls beside ours.
#' @concept spatial econometrics
#' @concept SAR
#' @concept SEM
#' @concept spatial Durbin model
#' @concept 2SLS
#' @concept spillover
#' @concept lagsarlm
#' @concept errorsarlm
#' @examples
#' nc <- nc_sids()
#' nc$share <- 100 * nc$nonwhite74 / nc$births74
#' listw <- nb2listw(poly2nb(nc))
#' summary(spatial_lm(share ~ log(births74) + east, nc, listw, model = "lag"))
#' confint(spatial_lm(share ~ log(births74) + east, nc, listw, model = "error", robust = TRUE))
#' @importFrom stats na.omit
#' @export
spatial_lm <- function(formula, data, listw, model = "lag", durbin = FALSE, zero.policy = attr(listw, "zero.policy"),
                       na.action = na.omit, weights = NULL, method = "ml", robust = FALSE, Durbin = durbin) {
  if (!missing(durbin) && !missing(Durbin)) abort("argument", "Give `durbin` or `Durbin`, not both.")
  if (missing(data)) data <- NULL
  links <- as_weights(listw)
  check_islands(links, zero.policy)
  frame <- model_frame(formula, data)
  check_site_values(frame, links$n, "data")
  check_row_order(data, links$ids)
  cases <- case_weights(substitute(weights), data, list(parent.frame(), environment(attr(frame, "terms"))), links)
  plan <- estimation_plan(model, method, robust, !is.null(cases))
  terms <- one_response(complete_model(frame, if (is.null(cases)) TRUE else !is.na(cases), na.action))
  links <- weights_of_rows(links, terms$rows, zero.policy)
  cases <- cases[terms$rows]
  # Weights with a geometric mean of one add nothing to the log-likelihood.
  typical <- exp(mean(log(cases %||% 1)))
  terms$root <- sqrt((cases %||% 1) / typical)

  lagged <- durbin_choice(Durbin, terms, links, plan$model == "slx")
  columns <- with_lagged_columns(terms$design, lagged, links)
  design <- full_rank_design(columns, length(spatial_models[[plan$model]]))
  fit <- fit_spatial_model(terms, design, columns, links, plan)
  fit$sigma2 <- fit$sigma2 * typical
  result <- new_model(fit, design, terms, match.call(), "spatial_lm")
  result[c("design", "lagged", "links", "plan", "spread")] <- list(columns, lagged, links, plan, fit$spread)
  result$weights <- cases
  result$zero.policy <- allows_islands(zero.policy)
  result$title <- model_title(plan, length(lagged) > 0, !is.null(cases))
  result$impacts <- model_impacts(result)
  if (plan$method == "ml") result$lr_test <- ratio_test(fit$loglik - fit$plain$loglik, fit$df - fit$plain$df, formula)
  result
}

#' The `model`, the `method`, and the kind of `robust` errors or NULL, if they go together
#' @param weighted (flag) Whether there are case weights.
#' @noRd
estimation_plan <- function(model, method, robust, weighted) {
  model <- check_choice(model, names(spatial_models))
  method <- check_choice(if (is_string(method)) tolower(method) else method, c("ml", "2sls"), "method")
  robust <- if (is.character(robust)) check_choice(robust, c("HC0", "HC1", "HC3")) else if (check_flag(robust)) "HC3"
  if (method == "2sls" && model != "lag") {
    abort("argument", "`method = \"2sls\"` is for the lag model. Fit the ", model, " model with `method = \"ml\"`.")
  }
  if ("rho" %in% spatial_models[[model]]) check_lagged_response(method, robust, weighted)
  list(model = model, method = method, robust = robust)
}

#' Refuse, or warn of, the treatments of unequal variances that do not suit a lagged response
#' @noRd
check_lagged_response <- function(method, robust, weighted) {
  remedy <- "Use `model = \"lag\", method = \"2sls\", robust = TRUE`."
  if (weighted) abort("argument", "Case weights are for the error and slx models, not for a lagged response. ", remedy)
  if (method == "ml" && !is.null(robust)) {
    warn(
      "inconsistent", "With a lagged response, maximum likelihood is not consistent under unequal variances, and ",
      "robust standard errors do not mend that. 2SLS is consistent. ", remedy
    )
  }
}

#' Take in case weights
#' @param code (language) The argument, to be evaluated in `data`.
#' @param scopes (list of environments) Where else to look: the caller's, then the formula's.
#' @param links (list) Flat weights.
#' @return Positive numbers or NA, or NULL.
#' @noRd
case_weights <- function(code, data, scopes, links) {
  if (is.null(code)) return(NULL)
  table <- without_classes(formula_data(data), "integer64")
  values <- rethrow(
    tryCatch(eval(code, table, scopes[[1]]), error = function(error) eval(code, table, scopes[[2]])),
    "formula", "`weights` cannot be evaluated in `data`"
  )
  if (is.null(values)) return(NULL)
  if (is_weights(values)) abort("argument", "`weights` is for case weights. Give the spatial weights as `listw`.")
  values <- unname(as_variable(values, "weights"))
  check_site_values(values, links$n, "weights")
  check_finite(values, "weights", links$ids)
  if (any(values <= 0, na.rm = TRUE)) {
    abort(
      "argument", "`weights` is zero or negative at ", name_rows(which(values <= 0), links$ids),
      ". Give positive weights, or NA to leave a region out."
    )
  }
  values
}

#' The spatial weights among the rows that are kept
#' @param links (list) Flat weights.
#' @param rows (integer) Those rows.
#' @noRd
weights_of_rows <- function(links, rows, zero.policy) {
  if (length(rows) == links$n) return(links)
  kept <- subset_weights(links, seq_len(links$n) %in% rows)
  check_islands(kept, zero.policy, rows, links$ids)
  kept
}

#' The numbers of the design's columns that are to be lagged
#' @param terms (list) From `complete_model()`.
#' @param by_default (flag) Whether the model lags them all unless a formula chooses some.
#' @noRd
durbin_choice <- function(durbin, terms, links, by_default) {
  origins <- attr(terms$design, "assign")
  if (inherits(durbin, "formula") || (is_string(durbin) && grepl("~", durbin, fixed = TRUE))) {
    return(which(origins %in% match_terms(as_formula(durbin, "durbin"), attr(terms$frame, "terms"), "durbin")))
  }
  all_terms <- tryCatch(check_flag(durbin), spautocor_error = function(error) {
    refuse("durbin", "TRUE, FALSE or a one-sided formula", durbin)
  })
  which((all_terms || by_default) & (origins > 0 | !links$style %in% "W"))
}

#' A design, followed by the spatial lags of some of its columns
#' @param lagged (integer) Those columns.
#' @noRd
with_lagged_columns <- function(design, lagged, links) {
  if (length(lagged) == 0) return(design)
  lags <- lag_values(links, design[, lagged, drop = FALSE])
  structure(
    cbind(design, `colnames<-`(lags, paste0("lag.", colnames(design)[lagged]))),
    assign = attr(design, "assign")[c(seq_len(ncol(design)), lagged)], contrasts = attr(design, "contrasts")
  )
}

#' The fit that a plan asks for, with the `plain` least-squares fit that it is tested against
#' @param design (list) From `full_rank_design()`.
#' @param columns (matrix) The design with its lagged columns.
#' @noRd
fit_spatial_model <- function(terms, design, columns, links, plan) {
  unlagged <- if (plan$model == "slx") orthonormal_basis(terms$design) else design$basis
  plain <- least_squares(terms$y, terms$offset, unlagged, terms$root)
  fit <- if (plan$method == "2sls") {
    fit_two_stages(terms, design$basis, columns[, design$kept, drop = FALSE], links, plain$size, plan$robust)
  } else if (plan$model == "slx") {
    fit_lagged_covariates(terms, design$basis, links, plan$robust)
  } else {
    with_system(links, function(system) fit_autoregression(terms, design$basis, system, plain$size, plan))
  }
  c(fit, list(plain = plain))
}

#' What a fit is, in words
#' @param durbin,weighted (flag) Whether it has lagged covariates, and case weights.
#' @noRd
model_title <- function(plan, durbin, weighted) {
  paste0(
    "Spatial ", if (plan$model != "slx" && durbin) "Durbin ", plan$model, " model, by ",
    if (plan$method == "ml") "maximum likelihood" else "two-stage least squares", if (weighted) ", with case weights",
    if (!is.null(plan$robust)) paste0(", with robust (", plan$robust, ") standard errors")
  )
}
