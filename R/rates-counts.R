# The one way in for cases and their populations at risk.

#' Take in cases and populations
#' @param cases,population (any) The two arguments.
#' @param names (character) Their names, in that order.
#' @param graph (list or NULL) The described graph or weights whose regions they must match.
#' @param spChk (flag or NULL) Whether their names must be the region ids.
#' @param empty (flag) Whether a population may be zero.
#' @return The double vectors `cases`, `population` and `raw`, and the `pooled` rate of the whole map.
#' @noRd
as_rate_counts <- function(cases, population, names = c("n", "x"), graph = NULL, spChk = FALSE, empty = FALSE) {
  cases <- as_rate_column(cases, names[1], graph, spChk)
  population <- as_rate_column(population, names[2], graph, spChk)
  if (length(cases) != length(population)) {
    abort(
      "length", "`", names[1], "` has ", counted(length(cases), "value"), ", but `", names[2], "` has ",
      length(population), ". Give the cases and the population of each region."
    )
  }
  if (min(population) == 0) check_empty_populations(cases, population, names, graph$ids, empty)
  pooled <- sum(cases) / sum(population)
  raw <- cases / population
  if (!is.finite(pooled) || any(raw > 1e150, na.rm = TRUE)) {
    abort("variable", "The rates `", names[1], " / ", names[2], "` are too large to compute with. Check their units.")
  }
  list(cases = cases, population = population, raw = raw, pooled = pooled)
}

#' One complete variable that is nowhere negative
#' @param values (any) The argument.
#' @param name (string) Its name.
#' @noRd
as_rate_column <- function(values, name, graph, spChk) {
  if (missing(values)) refuse(name, "a numeric vector")
  values <- as_variable(values, name)
  if (length(values) == 0) refuse(name, "a numeric vector with a value for each region", values)
  if (!is.null(graph)) {
    check_site_values(values, graph$n, name)
    check_order(names(values), graph$ids, spChk, name)
  }
  check_finite(values, name, graph$ids)
  if (anyNA(values)) refuse_missing(name, name_rows(which(is.na(values)), graph$ids), NULL)
  if (min(values) < 0) {
    abort(
      "variable", "`", name, "` is negative at ", name_rows(which(values < 0), graph$ids),
      ". Counts cannot be negative: is that a code for a missing value?"
    )
  }
  values
}

#' Refuse regions where nobody is at risk, or warn of them
#' @param ids (vector or NULL) The region ids.
#' @noRd
check_empty_populations <- function(cases, population, names, ids, empty) {
  found <- paste0("`", names[2], "` is zero at ", name_rows(which(population == 0), ids), ", so there is no rate. ")
  if (!empty || max(population) == 0) {
    abort(
      "variable", found, "Drop such regions, or merge them with a neighbour. The cases come first, in `", names[1],
      "`, and the population second."
    )
  }
  warn("population", found, "The probabilities of such regions mean nothing.")
}

#' Warn where the arguments look swapped, as spdep's names `n` and `x` invite
#' @param counts (list) From `as_rate_counts()`.
#' @noRd
warn_of_swapped_counts <- function(counts, names = c("n", "x")) {
  if (counts$pooled > 10 && all(counts$cases > counts$population) && all(counts$population %% 1 == 0)) {
    warn(
      "population", "Every region has more cases (`", names[1], "`) than population (`", names[2],
      "`). Are the two swapped?"
    )
  }
}
