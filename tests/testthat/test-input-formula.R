design_of <- function(formula, data) quietly(complete_model(model_frame(formula, data)))

test_that("the design is lm()'s, for the fitted rows and for new ones", {
  pieces <- c(
    "a", "log(b)", "poly(b, 2)", "scale(count)", "f", "text", "rank", "flag", "a:f", "f * flag", "offset(b)",
    "cut(b, c(0, 1.5, 2, 3))", "I(a^2)", "f / b", "C(rank, contr.helmert)"
  )
  withr::local_seed(1)
  for (trial in 1:60) {
    table <- holdings(trial)
    if (trial %% 2 == 0) contrasts(table$f) <- contr.sum(3)
    if (trial %% 5 == 0) table$f <- factor(table$f, c("gone", "w", "v", "u"))
    for (column in sample(c("y", "a", "f", "text", "flag"), trial %% 3)) table[[column]][sample(36, 2)] <- NA
    if (trial %% 7 == 0) table$y[table$f %in% "w"] <- NA
    formula <- reformulate(sample(pieces, sample(4, 1)), "y", intercept = trial %% 4 != 0)
    wanted <- quietly(lm(formula, table))
    ours <- design_of(formula, table)
    expect_equal(ours$design, model.matrix(wanted))
    expect_equal(ours$offset, wanted$offset %||% 0)
    some <- sample(length(ours$rows), 5)
    again <- new_design(design_recipe(ours), table[ours$rows[some], names(table) != "y"])
    expect_equal(again$design, ours$design[some, , drop = FALSE], ignore_attr = c("assign", "contrasts"))
    expect_equal(again$offset, rep_len(ours$offset, nrow(ours$design))[some])
  }
})

test_that("a formula may be text, and finds the caller's variables", {
  table <- holdings()
  fit <- function(own) coef(spatial_lm("y ~ a + own", table, grid(6)))
  expect_equal(unname(fit(table$b)), unname(coef(spatial_lm(y ~ a + b, table, grid(6)))))
})

test_that("durbin finds a term however it is written", {
  lagged <- function(durbin) {
    grep("^lag", names(coef(spatial_lm(y ~ a * f + log(b), holdings(), grid(6), durbin = durbin))), value = TRUE)
  }
  expect_equal(lagged(~ f:a), c("lag.a:fv", "lag.a:fw"))
  expect_equal(lagged("~ log( b )"), "lag.log(b)")
  expect_equal(lagged(~ . - f * a), "lag.log(b)")
  expect_equal(lagged(~.), lagged(TRUE))
  expect_refusal(lagged(~ a + b), "has b")
})

test_that("integer64 values are numbers, wherever they stand", {
  needs("bit64")
  table <- big <- transform(holdings(), count = replace(count, 3, NA))
  big$count <- bit64::as.integer64(table$count)
  for (formula in c(y ~ count, count ~ a, y ~ I(count * b) + log(count) + offset(count), y ~ .)) {
    fields <- c("response", "design", "offset", "rows")
    expect_equal(design_of(formula, big)[fields], design_of(formula, table)[fields])
  }
  loose <- big$count
  expect_equal(c(design_of(y ~ I(0.5 * loose), table)$design), c(design_of(y ~ I(count / 2), table)$design))
  expect_equal(c(design_of(y ~ I(0.5 * big$count), table)$design), c(design_of(y ~ I(count / 2), table)$design))
})

test_that("columns with units are numbers, and are converted where they meet", {
  table <- measured <- holdings()
  measured[c("y", "a", "b")] <- list(in_units(table$y, "kg"), in_units(table$a, "m"), in_units(table$b, "km"))
  for (formula in c(y ~ a * f, y ~ log(b) + offset(a), y ~ poly(b, 2) + I(a > 0))) {
    fields <- c("response", "design", "offset")
    expect_equal(design_of(formula, measured)[fields], design_of(formula, table)[fields])
  }
  expect_equal(unname(design_of(y ~ I(a + b), measured)$design[, 2]), table$a + 1000 * table$b)
  recipe <- design_recipe(design_of(y ~ b, measured))
  expect_equal(new_design(recipe, data.frame(b = in_units(1500, "m")))$design[, 2], 1.5)
  expect_equal(new_design(recipe, data.frame(b = 1.5))$design[, 2], 1.5)
  expect_refusal(new_design(recipe, data.frame(b = in_units(1, "kg"))), "newdata$b")
})

test_that("new rows may have gaps, and need no columns for a constant mean", {
  table <- holdings()
  made <- new_design(design_recipe(design_of(y ~ a + f, table)), data.frame(a = c(1, NA, 2), f = c("w", "u", NA)))
  expect_equal(made$complete, c(TRUE, FALSE, FALSE))
  expect_equal(unname(made$design[1, ]), c(1, 1, 0, 1))
  expect_equal(dim(new_design(design_recipe(design_of(y ~ 1, table)), table[1:4, 0])$design), c(4, 1))
})

test_that("rows in another order than the regions are noticed, by name or by a column of ids", {
  listw <- grid(6)
  named <- `row.names<-`(holdings(), attr(listw, "region.id"))
  keyed <- cbind(holdings(), key = attr(listw, "region.id"))
  expect_silent(spatial_lm(y ~ a, named, listw))
  expect_silent(spatial_lm(y ~ a, keyed, listw))
  expect_warning(spatial_lm(y ~ a, named[36:1, ], listw), class = "spautocor_warning_order")
  expect_warning(spatial_lm(y ~ a, `row.names<-`(keyed[36:1, ], NULL), listw), "data$key", fixed = TRUE)
  expect_silent(check_row_order(data.frame(place = 36:1), default_ids(36)))
})

test_that("the messages about formulas stay as they are", {
  table <- holdings()
  recipe <- design_recipe(design_of(y ~ a + f, table))
  contrasts(table$f) <- contr.sum(3)
  loose <- table$b
  expect_messages(
    model_frame("y + a", table),
    model_frame(y ~ a, 1),
    complete_model(model_frame(~a, table)),
    complete_model(model_frame(y ~ f, transform(table, y = ifelse(f == "u", NA, y)))),
    complete_model(model_frame(y ~ log(east), table)),
    check_row_order(table[36:1, ], default_ids(36)),
    new_design(recipe, table["a"]),
    new_design(recipe, data.frame(a = 1, f = "z")),
    new_design(recipe, data.frame(a = "1", f = "u")),
    new_design(recipe, data.frame(a = Inf, f = "u")),
    new_design(design_recipe(design_of(y ~ loose, table)), table[1:2, ])
  )
})
