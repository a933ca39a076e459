# The text of a picture as SVG, whose coordinates are points on the page.
drawn_svg <- function(figure, width = 7, height = 5) {
  needs("vdiffr")
  file <- withr::local_tempfile(fileext = ".svg")
  get("svglite", asNamespace("vdiffr"))(file, width = width, height = height)
  tryCatch(if (is.function(figure)) figure() else print(figure), finally = grDevices::dev.off())
  readLines(file, encoding = "UTF-8")
}

# The upright text of a picture, with the box of each piece.
drawn_text <- function(svg) {
  lines <- grep("<text x=", svg, value = TRUE, fixed = TRUE)
  number <- function(before) as.double(sub(paste0(".*?", before, "(-?[0-9.]+).*"), "\\1", lines, perl = TRUE))
  width <- number("textLength='")
  left <- number("<text x='") - width * (grepl("anchor='middle'", lines) / 2 + grepl("anchor='end'", lines))
  bottom <- number(" y='")
  text <- trimws(sub(".*>([^<]*)</text>.*", "\\1", lines))
  data.frame(text, left, right = left + width, top = bottom - 0.7 * number("font-size: "), bottom)
}

expect_legible <- function(text, width = 7, height = 5) {
  crossed <- outer(text$left, text$right, "<") & outer(text$top, text$bottom, "<")
  testthat::expect_equal(text$text[rowSums(crossed & t(crossed)) > 1], character())
  off_page <- text$left < 0 | text$right > 72 * width | text$top < 0 | text$bottom > 72 * height
  testthat::expect_equal(text$text[off_page], character())
}

# The colour that a base picture has at places on its map.
colours_at <- function(figure, places) {
  testthat::skip_if_not(capabilities("cairo"))
  file <- withr::local_tempfile(fileext = ".bmp")
  grDevices::bmp(file, 400, 400, type = "cairo")
  at <- tryCatch(finally = grDevices::dev.off(), {
    figure()
    floor(cbind(graphics::grconvertX(places[, 1], to = "device"), graphics::grconvertY(places[, 2], to = "device")))
  })
  bytes <- as.integer(readBin(file, "raw", file.size(file)))
  start <- sum(bytes[11:14] * 256^(0:3))
  pixel <- (399 - at[, 2]) * 400 + at[, 1]
  blue <- if (bytes[29] == 8) 55 + 4 * bytes[start + pixel + 1] else start + 3 * pixel + 1
  grDevices::rgb(bytes[blue + 2], bytes[blue + 1], bytes[blue], maxColorValue = 255)
}
