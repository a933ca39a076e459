# Times the installed spautocor beside its peers. Let nothing else run meanwhile.
#   Rscript run.R [--out=FILE] [SECTION ...]
# The sections are those of `sections` below; none means all, which takes about twenty minutes.
# "python" needs a Python with esda, numba and pygeoda, named by the variable SPAUTOCOR_PYTHON.
# Memory is read on Linux only.
here <- dirname(normalizePath(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))))
for (file in c("timing.R", "peers.R", "sizes.R")) source(file.path(here, file))

sections <- list(
  tests = race_tests, neighbours = race_neighbours, structure = race_structure, geostatistics = race_geostatistics,
  python = function() race_python(here), small = race_small, engines = time_engines,
  growth = function() time_growth(here), large = function() time_large(here)
)
arguments <- commandArgs(TRUE)
chosen <- grep("^--", arguments, value = TRUE, invert = TRUE)
if (length(chosen) == 0) chosen <- setdiff(names(sections), if (!nzchar(Sys.getenv("SPAUTOCOR_PYTHON"))) "python")
stopifnot(chosen %in% names(sections))

results <- do.call(rbind, lapply(chosen, function(section) {
  rows <- cbind(section, do.call(rbind, sections[[section]]()))
  print(transform(rows, ratio = signif(other / seconds, 3)), row.names = FALSE)
  rows
}))
out <- sub("^--out=", "", grep("^--out=", arguments, value = TRUE))
if (length(out) == 1) utils::write.csv(results, out, row.names = FALSE)
