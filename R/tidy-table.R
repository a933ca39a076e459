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
