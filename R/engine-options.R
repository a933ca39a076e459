default_settings <- list(
  zero_policy = FALSE, check_ids = FALSE, verbose = FALSE, report_islands = TRUE, report_subgraphs = TRUE,
  subgraph_ceiling = 100000L, multicore = .Platform$OS.type != "windows", sparse_weights = FALSE
)
settings <- list2env(default_settings, parent = emptyenv())

# What follows "get." and "set." in the names of spdep's functions for each setting.
spdep_settings <- c(
  zero_policy = "ZeroPolicyOption", check_ids = "spChkOption", verbose = "VerboseOption",
  report_islands = "NoNeighbourOption", report_subgraphs = "SubgraphOption", subgraph_ceiling = "SubgraphCeiling",
  multicore = "mcOption", cores = "coresOption", cluster = "ClusterOption",
  sparse_weights = "listw_is_CsparseMatrix_Option"
)

#' Change a setting, and return the old one
#' @param name (string) The setting.
#' @param value (any) The new value.
#' @noRd
change_setting <- function(name, value) {
  old <- settings[[name]]
  assign(name, value, envir = settings)
  if (isNamespaceLoaded("spdep")) share_setting(name)
  invisible(old)
}

#' Give spdep one of our settings, because a script that uses both packages expects one
#' @param name (string) The setting.
#' @noRd
share_setting <- function(name) {
  setter <- paste0("set.", spdep_settings[[name]])
  if (setter %in% getNamespaceExports("spdep")) getExportedValue("spdep", setter)(settings[[name]])
}

#' Options
#'
#' spdep's option functions, and the options that spautocor adds.
#'
#' | Setting | Default | Effect |
#' |---|---|---|
#' | `ZeroPolicy` | `FALSE` | Allow regions with no neighbours where neither the call nor the weights say. |
#' | `spChk` | `FALSE` | Insist that a variable's names are the region ids. |
#' | `Verbose` | `FALSE` | Make [is.symmetric.nb()] list the one-way links. |
#' | `NoNeighbour` | `TRUE` | Warn when [poly2nb()] or [droplinks()] leaves an island. |
#' | `Subgraph` | `TRUE` | Count the connected parts of new neighbours, and warn if there are several. |
#' | `SubgraphCeiling` | 100000 | Skip that count from this many regions plus links. |
#' | `cores` | `NULL` | The number of threads, unless `spautocor.threads` is set. Zero counts as one. |
#' | `mc`, `Cluster`, `listw_is_CsparseMatrix` | | Kept, so that old scripts run; they change nothing. |
#'
#' @section R options:
#' \describe{
#' \item{`spautocor.threads`}{The number of threads. The default is the cores available, capped by
#'   `options(mc.cores)`, and at most two under `R CMD check`. Results do not depend on it.}
#' \item{`spautocor.rng`}{`"chacha"` (the default) gives each permutation, or each site of a local test, its own
#'   ChaCha8 stream, keyed from R's generator; `set.seed()` fixes the result on any machine. `"R"` takes the draws
#'   from `sample()` in spdep's order, so that the same seed gives spdep's simulated values. It is much slower.
#'   `"ring"` makes global permutation tests and screens several times faster on large maps; see [spautocor-ring].}
#' \item{`spautocor.max_links`}{The most links, or numbers, that one result may hold: 200 million by default, and
#'   never above 2^31 - 1. A larger request is refused before it is built.}
#' \item{`spautocor.block_cells`}{The cells of a raster to read at a time; about four million by default.}
#' \item{`spautocor.progress`}{Whether calls that run over two seconds show a bar. The default is `interactive()`.}
#' \item{`spautocor.future`}{`FALSE` keeps permutation tests and screens in this process under any `future::plan()`.}
#' }
#' @param check (flag) The new setting.
#' @param value (flag, count or NULL) The new setting.
#' @param cl (cluster or NULL) A cluster from the parallel package.
#' @return A getter returns the setting; a setter returns the old one, invisibly.
#' @examples
#' old <- set.ZeroPolicyOption(TRUE)
#' get.ZeroPolicyOption()
#' set.ZeroPolicyOption(old)
#' @name spautocor-options
NULL

#' @rdname spautocor-options
#' @export
set.ZeroPolicyOption <- function(check) change_setting("zero_policy", check_flag(check))

#' @rdname spautocor-options
#' @export
get.ZeroPolicyOption <- function() settings$zero_policy

#' @rdname spautocor-options
#' @export
set.spChkOption <- function(check) change_setting("check_ids", check_flag(check))

#' @rdname spautocor-options
#' @export
get.spChkOption <- function() settings$check_ids

#' @rdname spautocor-options
#' @export
set.VerboseOption <- function(check) change_setting("verbose", check_flag(check))

#' @rdname spautocor-options
#' @export
get.VerboseOption <- function() settings$verbose

#' @rdname spautocor-options
#' @export
set.NoNeighbourOption <- function(check) change_setting("report_islands", check_flag(check))

#' @rdname spautocor-options
#' @export
get.NoNeighbourOption <- function() settings$report_islands

#' @rdname spautocor-options
#' @export
set.SubgraphOption <- function(check) change_setting("report_subgraphs", check_flag(check))

#' @rdname spautocor-options
#' @export
get.SubgraphOption <- function() settings$report_subgraphs

#' @rdname spautocor-options
#' @export
set.SubgraphCeiling <- function(value) {
  change_setting("subgraph_ceiling", as.integer(check_count(value, 0)))
}

#' @rdname spautocor-options
#' @export
get.SubgraphCeiling <- function() settings$subgraph_ceiling

#' @rdname spautocor-options
#' @export
set.mcOption <- function(value) change_setting("multicore", check_flag(value))

#' @rdname spautocor-options
#' @export
get.mcOption <- function() settings$multicore

#' @rdname spautocor-options
#' @export
set.coresOption <- function(value) {
  cores <- if (missing(value) || !is.null(value)) as.integer(check_count(value, 0, 1024))
  change_setting("cores", cores)
}

#' @rdname spautocor-options
#' @export
get.coresOption <- function() settings$cores

#' @rdname spautocor-options
#' @export
set.ClusterOption <- function(cl) {
  cluster <- if (missing(cl) || !is.null(cl)) check_class(cl, "cluster", "a cluster or NULL")
  change_setting("cluster", cluster)
}

#' @rdname spautocor-options
#' @export
get.ClusterOption <- function() settings$cluster

#' @rdname spautocor-options
#' @export
set.listw_is_CsparseMatrix_Option <- function(check) {
  change_setting("sparse_weights", check_flag(check))
}

#' @rdname spautocor-options
#' @export
get.listw_is_CsparseMatrix_Option <- function() settings$sparse_weights
