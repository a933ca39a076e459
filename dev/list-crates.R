# Prints inst/COPYRIGHTS from a folder that `cargo vendor` made.
describe_crate <- function(folder) {
  manifest <- paste(readLines(file.path(folder, "Cargo.toml"), encoding = "UTF-8"), collapse = "\n")
  field <- function(name) {
    value <- regmatches(manifest, regexec(paste0("(?ms)^", name, " = (\\[.*?\\]$|\"[^\n]*)"), manifest, perl = TRUE))[[
      1
    ]][2]
    if (!is.na(value)) trimws(gsub("\"|<.*>", "", regmatches(value, gregexpr("\"[^\"]*\"", value))[[1]]))
  }
  authors <- field("authors")
  if (length(authors) == 0) authors <- paste("the authors of", field("name"))
  strwrap(
    paste0(field("name"), " ", field("version"), " (", field("license"), "): ", toString(authors)),
    100,
    exdent = 2
  )
}

writeLines(useBytes = TRUE, c(
  "The data in extdata/ come from the spData package, under CC0; see ?nc_sids for their authors.", "",
  "The release tarball bundles these Rust crates in src/rust/vendor.tar.xz, with the licence files that they ship.", "",
  unlist(lapply(list.dirs(commandArgs(TRUE)[1], recursive = FALSE), describe_crate))
))
