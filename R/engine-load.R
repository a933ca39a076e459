# What happens when the package loads, and when spdep loads beside it.
#
# Methods that spdep has too are declared as `S3method(base::print, nb)` and so on. R registers those without its
# notice that a method is overwritten.

.onLoad <- function(libname, pkgname) {
  checking <- any(nzchar(Sys.getenv(c("_R_CHECK_LIMIT_CORES_", "_R_CHECK_PACKAGE_NAME_"))))
  settings$available <- min(core(wrap__available_cores), if (checking) 2L)
  if (isNamespaceLoaded("spdep")) adopt_spdep_settings()
  setHook(packageEvent("spdep", "onLoad"), after_spdep_loads)
  register_sparse_coercion()
}

.onUnload <- function(libpath) {
  is_foreign <- function(hook) !identical(environment(hook), environment(.onUnload))
  for (event in lapply(c("spdep", "Matrix"), packageEvent, "onLoad")) {
    setHook(event, Filter(is_foreign, getHook(event)), "replace")
  }
}

#' Take back the S3 methods that spdep has just replaced, and hand it our settings
#'
#' Other packages load spdep unseen, and what a script prints or returns must not change when they do.
#' @param ... (any) What R passes to a hook.
#' @noRd
after_spdep_loads <- function(...) {
  ours <- topenv()
  key <- function(methods) paste(unlist(methods[, 1]), unlist(methods[, 2]), sep = ".")
  methods <- getNamespaceInfo(ours, "S3methods")
  for (row in which(key(methods) %in% key(getNamespaceInfo("spdep", "S3methods")))) {
    method <- get0(key(methods)[row], ours, inherits = FALSE)
    if (!is.null(method)) registerS3method(methods[[row, 1]], methods[[row, 2]], method, envir = ours)
  }
  for (name in names(spdep_settings)) {
    if (!identical(settings[[name]], default_settings[[name]])) share_setting(name)
  }
}

#' Start from the settings that a script has already given to spdep
#' @noRd
adopt_spdep_settings <- function() {
  for (name in names(spdep_settings)) {
    getter <- paste0("get.", spdep_settings[[name]])
    if (getter %in% getNamespaceExports("spdep")) assign(name, getExportedValue("spdep", getter)(), envir = settings)
  }
}
