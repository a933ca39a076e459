# The function of two values in a cross product, as the core takes it.

#' A similarity with its parts by name
#' @param similarity (string or list) "product", "squared" or "absolute"; or the result of a function below.
#' @noRd
as_similarity <- function(similarity) {
  if (is.character(similarity)) list(name = similarity) else similarity
}

#' `x` at a site times `y` at its neighbour. The values to permute are the site numbers, so pairs move together.
#' @param x,y (double) The two variables.
#' @noRd
bivariate_similarity <- function(x, y) {
  list(name = "bivariate", x = x, y = y)
}

#' A similarity that is looked up. The values to permute are row numbers of the table.
#' @param entries (numeric) A square table, by columns.
#' @noRd
table_similarity <- function(entries) {
  list(name = "table", entries = as.double(entries), size = sqrt(length(entries)))
}

#' A sum for each class, of the links within it. The values to permute are class numbers.
#' @param classes (count) The number of classes.
#' @noRd
same_class_similarity <- function(classes) {
  list(name = "same class", classes = classes)
}

#' The sum over links of a similarity
#' @param weights (list) Flat weights.
#' @param similarity (string or list) See `as_similarity()`.
#' @param values (double) The values.
#' @noRd
cross_product <- function(weights, similarity, values) {
  core_run(wrap__sum_cross_product, weights, as_similarity(similarity), values)
}
