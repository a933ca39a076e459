# as(listw, "CsparseMatrix"). Matrix is only suggested, so the methods are set once it has loaded.

#' Set the methods now, or when Matrix loads
#' @noRd
register_sparse_coercion <- function() {
  setHook(packageEvent("Matrix", "onLoad"), set_sparse_coercion)
  if (isNamespaceLoaded("Matrix")) set_sparse_coercion()
}

#' Set the methods that spatialreg has not set
#' @param ... (any) What R passes to a hook.
#' @noRd
set_sparse_coercion <- function(...) {
  makers <- list(
    CsparseMatrix = function(from) as_sparse(from),
    RsparseMatrix = function(from) methods::as(as_sparse(from), "RsparseMatrix")
  )
  # Our namespace is sealed by the time that Matrix loads. This one can take methods, and sees Matrix's classes.
  home <- list2env(list(.packageName = "spautocor"), parent = asNamespace("Matrix"))
  for (to in names(makers)) {
    for (from in c("listw", if (to == "CsparseMatrix") c("compact_weights", "grid_weights"))) {
      # The classes stay undeclared, of which setAs() gives notice, because spdep declares "listw" too.
      if (methods::existsMethod("coerce", c(from, to))) next
      suppressMessages(methods::setAs(from, to, makers[[to]], where = home))
    }
  }
}
