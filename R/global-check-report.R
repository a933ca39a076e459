#' @export
print.autocor_check <- function(x, digits = 3, ...) {
  raw <- x$tests[!x$tests$detrended, ]
  detrended <- x$tests[x$tests$detrended, ]
  cat("Autocorrelation check of ", x$variable, " on ", counted(x$n, "site"), ", by Moran's I\n\n", sep = "")
  shown <- c(I = "statistic", resistant = "resistant", p.adj = "p.adjusted")
  if (is.null(x$tests$p.adjusted)) shown <- c(I = "statistic", p = "p.value")
  table <- data.frame(raw[c("weights", "links", "islands")], raw[shown], detrended[shown])
  names(table)[-(1:3)] <- c(names(shown), "detrended I", names(shown)[-1])
  print(table, digits = digits, row.names = FALSE)
  cat("\n")
  writeLines(strwrap(c(x$conclusion, island_sentence(x), reach_sentence(x), size_sentence(x))))
  invisible(x)
}

#' What to say of islands, if there are any
#' @param x (autocor_check) The result.
#' @noRd
island_sentence <- function(x) {
  worst <- which.max(lengths(x$islands))
  if (length(x$islands[[worst]]) == 0) return("No site is an island.")
  paste0("Under ", names(x$islands)[worst], " weights there are no neighbours for ", name_rows(x$islands[[worst]]), ".")
}

#' What to say of the reach
#' @noRd
reach_sentence <- function(x) {
  if (!alike_without_trend(x$tests, x$alpha)) return(NULL)
  shown <- function(distance) {
    trimws(paste(format(signif(distance, 2), scientific = FALSE), attr(x$correlogram, "unit") %||% "map units"))
  }
  text <- if (x$reach == 0) {
    "the dependence is too weak, or too short in range, for its reach to be measured"
  } else if (is.finite(x$reach)) {
    paste("the dependence reaches about", shown(x$reach))
  } else {
    paste("the dependence reaches beyond", shown(max(x$correlogram$upper)))
  }
  paste0("With a trend of degree ", x$degree, " removed, ", text, ".")
}

#' What to say of the effective sample size
#' @noRd
size_sentence <- function(x) {
  if (x$verdict == "none") return(paste("For estimating the mean, the", x$n, "sites can be taken as independent."))
  size <- format(signif(x$effective_n, 2), scientific = FALSE)
  worth <- paste("sites are worth about", size, "independent ones (the effective sample size).")
  paste("For estimating the mean, the", x$n, worth)
}

#' @rdname autocor_check
#' @export
plot.autocor_check <- function(x, ...) {
  drawing({
    old <- graphics::par(mfrow = c(1, 2), mar = c(4, 6.5, 3, 1), oma = c(0, 0, 2.5, 0), cex.main = 0.9)
    on.exit(graphics::par(old))
    draw_check_tests(x)
    graphics::par(mar = c(4, 4, 3, 1))
    if (all(is.na(x$correlogram$statistic))) {
      graphics::plot.new()
    } else {
      draw_chart(ring_chart(x$correlogram, "pointwise"), list(main = "Reach, without the trend"))
    }
    graphics::abline(v = x$reach[x$reach > 0], lty = 3)
    headline <- c(
      robust = "robust",
      trend = "explained by a trend",
      fragile = "depends on the weights",
      none = "not found"
    )
    graphics::mtext(
      paste0("Autocorrelation of ", x$variable, ": ", headline[[x$verdict]]),
      outer = TRUE,
      font = 2,
      line = 0.5
    )
  })
  invisible(x)
}

#' Moran's I under each weights, with the range that chance would give
#' @noRd
draw_check_tests <- function(x) {
  tests <- x$tests
  names <- unique(tests$weights)
  height <- -match(tests$weights, names) + ifelse(tests$detrended, -0.15, 0.15)
  chance <- tests$expectation + outer(sqrt(pmax(tests$variance, 0)), stats::qnorm(c(x$alpha / 2, 1 - x$alpha / 2)))
  colours <- okabe_ito[c("blue", "vermilion")]
  plot(
    range(chance, tests$statistic, tests$resistant, na.rm = TRUE), c(-length(names) - 0.4, 0.6),
    type = "n", yaxt = "n", xlab = "Moran's I (grey: chance)", ylab = "", main = "Filled where significant"
  )
  graphics::axis(2, -seq_along(names), names, las = 1, cex.axis = 0.85)
  graphics::segments(chance[, 1], height, chance[, 2], height, col = "grey80", lwd = 5, lend = 1)
  colour <- colours[1 + tests$detrended]
  fill <- ifelse(finding_signs(tests, x$alpha) != 0, colour, "white")
  graphics::points(tests$statistic, height, pch = 21 + tests$detrended, col = colour, bg = fill, cex = 1.2)
  if (!is.null(tests$resistant)) graphics::points(tests$resistant, height, pch = 4, col = colour, cex = 0.8)
  keys <- seq_len(if (is.null(tests$resistant)) 2 else 3)
  graphics::legend(
    "top", c("as given", "without the trend", "resistant to outliers")[keys],
    pch = c(21, 22, 4), col = c(colours, "black"), pt.bg = colours, bty = "n", cex = 0.85
  )
}
