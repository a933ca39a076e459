plots <- withr::with_seed(1, data.frame(site = paste("Site", 1:40), lon = runif(40, -1, 1), lat = runif(40, 47, 48)))
plots[2:3] <- round(plots[2:3], 5)
plots$cobalt <- replace(round(1200 + 900 * sin(3 * plots$lon) + 200 * cos(40 * plots$lat), 2), 7, NA)
plots$site[30] <- "Pr\u00e9s"

plot_lines <- function(separator = ",", decimal = ".", missing = "", header = names(plots), thousands = "") {
  written <- function(x) {
    replace(format(x, decimal.mark = decimal, big.mark = thousands, trim = TRUE, digits = 10), is.na(x), missing)
  }
  rows <- do.call(paste, c(plots[1], lapply(plots[-1], written), sep = separator))
  c(paste(header, collapse = separator), rows)
}

as_csv <- function(lines, encoding = "UTF-8", ending = "\n") {
  path <- tempfile(fileext = ".csv")
  writeBin(iconv(paste0(lines, ending, collapse = ""), "UTF-8", encoding, toRaw = TRUE)[[1]], path)
  path
}

test_that("the everyday variants of a table are all read alike", {
  needs("data.table")
  clean <- plot_lines()
  marked <- c(paste0("\ufeff", clean[1]), clean[-1])
  files <- list(
    clean = as_csv(clean), mac = as_csv(clean, ending = "\r"), windows = as_csv(clean, "CP1252", "\r\n"),
    marked = as_csv(marked), wide = as_csv(marked, "UTF-16LE"), wide_unmarked = as_csv(clean, "UTF-16BE"),
    tabs = as_csv(plot_lines("\t")), bars = as_csv(plot_lines(" | ")), german = as_csv(plot_lines(";", ",")),
    points = as_csv(plot_lines(";", ",", thousands = ".")), commas = as_csv(plot_lines("\t", thousands = ",")),
    spaces = as_csv(plot_lines(";", ",", thousands = "\u00a0")), minus = as_csv(gsub("-", "\u2212", clean)),
    quoted = as_csv(paste0("\"", plot_lines("\",\"", ","), "\"")), trailing = as_csv(paste0(clean, ",,")),
    header = as_csv(plot_lines(header = c("site", " Longitude", "LAT ", "Cobalt (mg/kg)"))),
    title = as_csv(c("sep=,", "Cobalt by lon and lat,,,", "Year:,2024", "", clean)),
    gaps = as_csv(c(clean[1:9], "", ",,,", clean[1], clean[-(1:9)], " ", "")),
    notes = as_csv(c(clean[1], ",deg,deg,mg/kg", clean[-1], "Total,3.2,1900.1,48000", "Source: a survey")),
    row_names = as_csv(c(clean[1], paste0("\"", 1:40, "\",", clean[-1])))
  )
  for (missing in c("NA", "N/A", "#N/A", "n.a.", "NULL", "-")) files[[missing]] <- as_csv(plot_lines(missing = missing))
  for (name in names(files)) expect_equal(suppressMessages(read_sites(files[[name]], "cobalt")), plots, label = name)
  expect_equal(withr::with_locale(c(LC_CTYPE = "C"), read_sites(files$windows, "cobalt")), plots)
  expect_equal(withr::with_locale(c(LC_CTYPE = "C"), read_sites(files$spaces, "cobalt")), plots)
})

test_that("text stays text, in any code page", {
  needs("data.table")
  lines <- c("code,name,lon,lat,o\u0142\u00f3w", "01001,\"A \"\"big\"\",\nfield\",1,2,3", "01003,12\" pipe,4,5,6")
  read <- read_sites(as_csv(lines, "CP1250"), "o\u0142\u00f3w", encoding = "CP1250")
  expect_equal(read$code, c("01001", "01003"))
  expect_equal(read$name, c("A \"big\",\nfield", "12\" pipe"))
  expect_equal(read[[5]], c(3, 6))
})

test_that("a mark before three digits is settled by the rest of the file, or by the user", {
  needs("data.table")
  value_of <- function(..., decimal = NULL) read_sites(as_csv(c("lon;lat;v", ...)), "v", decimal = decimal)$v
  expect_equal(value_of("1,5;2;1,234", "2;2;2,345"), c(1.234, 2.345))
  expect_equal(value_of("1,5;2;1.234", "2;2;987"), c(1234, 987))
  expect_equal(value_of("1;2;1.234", "2;2;0.987"), c(1.234, 0.987))
  expect_equal(value_of("1;2;1,234", decimal = "."), 1234)
  expect_refusal(value_of("1;2;1,234"), "line 2", "`decimal`")
  expect_refusal(value_of("47.123;2;9,5", "47.124;2;8,5"), "47.123", "`decimal`")
})

test_that("the variable may be an expression, and the file a layer", {
  needs("data.table", "sf")
  file <- as_csv(plot_lines(";", ",", header = toupper(names(plots))))
  expect_equal(read_sites(file, "log(cobalt) * pi")$`log(cobalt) * pi`, log(plots$cobalt) * pi)
  expect_equal(read_sites(file, "site == 'Site 2'")[[5]], as.double(1:40 == 2))
  layer <- withr::local_tempfile(fileext = ".gpkg")
  sf::st_write(transform(nc[c("name", "births74")], text = paste(births74)), layer, quiet = TRUE)
  expect_equal(read_sites(layer, "Births74")$Births74, nc$births74)
  expect_equal(read_sites(layer, "text")$text, nc$births74)
  expect_s3_class(read_sites(layer, "births74 / 2"), "sf")
})

test_that("a file that cannot be read whole is refused with its cause", {
  needs("data.table")
  clean <- plot_lines()
  with_line <- function(text, at = 5) as_csv(replace(clean, at, text))
  expect_messages(
    read_sites(as_csv(clean), "nickel"),
    read_sites(as_csv(clean), "log(nickel)"),
    read_sites(as_csv(c("A survey", plot_lines(";"))), "cobalt", c("x", "y")),
    read_sites(as_csv(clean), "cobalt", c("lat", "lon")),
    read_sites(with_line("A,0.5,47.5,<0.5"), "cobalt"),
    read_sites(with_line("A,0.5,47.5,<0.5"), "log(cobalt)"),
    read_sites(with_line("A,0.5,47.5,\"9,5\""), "cobalt"),
    read_sites(with_line("A,0.5,47.5,-9999"), "cobalt"),
    read_sites(with_line("A,0.5,47.5,9,5", 40), "cobalt"),
    read_sites(with_line(c("\"A,0.5,47.5,9", "B\",0.5,47.5,9"), c(5, 9)), "cobalt"),
    read_sites(with_line("Cobalt,lon,lat,COBALT", 1), "cobalt"),
    read_sites(as_csv(c(clean, "Source: a survey")), "cobalt"),
    read_sites(as_csv(clean[1]), "cobalt"),
    read_sites(as_csv(""), "cobalt"),
    read_sites(as_csv("PK\003\004"), "cobalt"),
    read_sites(as_csv(clean, "CP1252"), "cobalt", encoding = "UTF-8")
  )
})

test_that("a stray quotation mark never drops rows silently", {
  needs("data.table")
  long <- c(plot_lines(), rep(plot_lines()[-1], 30))
  for (at in c(2, 20, 700, length(long))) {
    for (stray in c("\"A,0.5,47.5,9", "A,0.5,47.5,\"9", "A\",0.5,47.5,9")) {
      read <- tryCatch(read_sites(as_csv(replace(long, at, stray)), "cobalt"), spautocor_error = function(error) NULL)
      expect_true(is.null(read) || nrow(read) == length(long) - 1)
    }
  }
})

test_that("the report is the same for a clean file and a German one, and names its variable", {
  skip_on_cran()
  needs("data.table", "rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  report_of <- function(file) {
    input <- file.path(withr::local_tempdir(), "report.Rmd")
    file.copy(system.file("rmarkdown/templates/report/skeleton/skeleton.Rmd", package = "spautocor"), input)
    chosen <- list(file = file, variable = "cobalt")
    made <- rmarkdown::render(input, rmarkdown::md_document(), params = chosen, quiet = TRUE, envir = new.env())
    paste(trimws(readLines(made)), collapse = " ")
  }
  without_figures <- function(text) gsub("!\\[\\]\\([^)]*\\)", "", text)
  clean <- without_figures(withr::with_preserve_seed(report_of(as_csv(plot_lines()))))
  german <- as_csv(c("Bodenproben", plot_lines(";", ",", "N/A", toupper(names(plots)))), "CP1252", "\r\n")
  expect_equal(without_figures(withr::with_preserve_seed(report_of(german))), clean)
  expect_match(clean, "Sites: 39 with 1 more", fixed = TRUE)
  expect_match(clean, "check of cobalt", fixed = TRUE)
  expect_length(regmatches(clean, gregexpr("effective sample size", clean, ignore.case = TRUE))[[1]], 1)
})
