#' Print and summarise neighbours and weights
#'
#' `print()` gives the numbers of regions, links, islands and connected parts. `summary()` adds how many regions have
#' each number of neighbours. For weights, both add the style and the constants of [spweights.constants()].
#'
#' @param x,object (nb or listw) What to describe.
#' @param coords (points or NULL) If given, the summary includes the lengths of the links.
#' @param scale (number) Passed to [graphics::stem()] for those lengths.
#' @inheritParams knearneigh
#' @inheritParams moran.test
#' @param ... (any) Ignored.
#' @return `print()` returns its argument invisibly. `summary()` returns an object that prints at more length.
#' @examples
#' nb <- poly2nb(nc_sids())
#' nb
#' summary(nb2listw(nb))
#' @rawNamespace S3method(base::print, nb)
print.nb <- function(x, ...) {
  graph <- as_graph(x)
  links <- length(graph$targets)
  cat(
    "Neighbour list object:\nNumber of regions:", graph$n, "\nNumber of nonzero links:", links,
    "\nPercentage nonzero weights:", 100 * links / graph$n^2, "\nAverage number of links:", links / graph$n, "\n"
  )
  if (length(graph$islands) > 0) {
    cat(counted(length(graph$islands), "region"), " with no links:\n", sep = "")
    write_wrapped(as_text(graph$ids[graph$islands]))
  }
  parts <- if (counts_subgraphs(graph) || !is.null(attr(x, "ncomp"))) components(graph)$nc else 1
  if (parts > 1) cat(parts, "disjoint connected subgraphs\n")
  groups <- region_groups(x, graph$n)
  if (!is.null(groups)) cat("Links stay within ", counted(nlevels(groups), "group"), "\n", sep = "")
  if (!is.symmetric.nb(x, verbose = FALSE)) cat("Non-symmetric neighbours list\n")
  invisible(x)
}

#' Print ids with commas, in lines that fit the console
#' @param ids (character) The ids.
#' @noRd
write_wrapped <- function(ids) {
  # strwrap() takes quadratic time, so it gets a block at a time, after the line that the last block left open.
  open_line <- NULL
  for (block in split(ids, seq_along(ids) %/% 1000L)) {
    lines <- strwrap(toString(c(open_line, block)))
    writeLines(lines[-length(lines)])
    open_line <- lines[length(lines)]
  }
  writeLines(open_line)
}

#' @rdname print.nb
#' @rawNamespace S3method(base::summary, nb)
summary.nb <- function(object, coords = NULL, longlat = NULL, scale = 1, ...) {
  object <- as_neighbours(object)
  graph <- as_graph(object)
  structure(
    object,
    c.nb = degrees(graph), n.nb = graph$n, regids = graph$ids, scale = check_number(scale, 0, 100, open = TRUE),
    dlist = if (!is.null(coords)) nbdists(object, coords, longlat), class = c("summary.nb", "nb")
  )
}

#' @rawNamespace S3method(base::print, summary.nb)
print.summary.nb <- function(x, ...) {
  print.nb(x)
  counts <- attr(x, "c.nb")
  cat("Link number distribution:\n")
  print(table(counts, deparse.level = 0))
  extremes <- if (any(counts > 0)) c(least = min(counts[counts > 0]), most = max(counts))
  for (end in names(extremes)) {
    regions <- as_text(attr(x, "regids")[counts == extremes[[end]]])
    cat(counted(length(regions), paste(end, "connected region")), ":\n", sep = "")
    # As one string: knitr and capture.output() take quadratic time over a line that comes in pieces.
    cat(paste(regions, collapse = " "), "with", paste0(counted(extremes[[end]], "link"), "\n"))
  }
  lengths <- unlist(attr(x, "dlist"))
  if (length(lengths) > 0) {
    cat("Summary of link distances:\n")
    print(summary(lengths))
    graphics::stem(lengths, scale = attr(x, "scale"))
  }
  invisible(x)
}

#' @rdname print.nb
#' @rawNamespace S3method(base::print, listw)
print.listw <- function(x, zero.policy = attr(x, "zero.policy"), ...) {
  constants <- constants_table(x, TRUE)
  print_weights(x, function() print.nb(structure(x$neighbours, class = "nb")), constants)
}

#' @rdname print.nb
#' @rawNamespace S3method(base::summary, listw)
summary.listw <- function(object, coords = NULL, longlat = FALSE, zero.policy = attr(object, "zero.policy"),
                          scale = 1, adjust.n = TRUE, ...) {
  constants <- constants_table(object, adjust.n)
  neighbours <- summary.nb(object$neighbours, coords, longlat, scale)
  structure(object, nb_sum = neighbours, weights_const = constants, class = c("summary.listw", "listw"))
}

#' @rawNamespace S3method(base::print, summary.listw)
print.summary.listw <- function(x, ...) {
  print_weights(x, function() print.summary.nb(attr(x, "nb_sum")), attr(x, "weights_const"))
}

#' The constants that a printout shows. Islands never stop a user from looking.
#' @param listw (weights) The weights.
#' @noRd
constants_table <- function(listw, adjust.n) {
  constants <- spweights.constants(listw, TRUE, adjust.n)
  data.frame(constants[c("n", "nn", "S0", "S1", "S2")], row.names = paste(listw[["style"]][1], collapse = ""))
}

#' The layout of printed weights
#' @param x (listw) The weights.
#' @param print_neighbours (function) Prints their neighbours.
#' @param constants (data frame) From `constants_table()`.
#' @noRd
print_weights <- function(x, print_neighbours, constants) {
  cat("Characteristics of weights list object:\n")
  print_neighbours()
  cat("\nWeights style:", rownames(constants), "\nWeights constants summary:\n")
  print(constants)
  invisible(x)
}
