teeth <- transform(ToothGrowth, dose = ordered(dose), tag = as.character(supp))

test_that("the factors of a model frame are those that spdep finds", {
  skip_if_not_installed("spdep", "1.4")
  for (formula in list(len ~ supp + dose, len ~ 1, len ~ tag, len ~ factor(tag):dose)) {
    frame <- model.frame(formula, teeth)
    expect_equal(have_factor_preds_mf(frame), spdep::have_factor_preds_mf(frame))
  }
})

test_that("contrasts may be a matrix, and only factors draw a warning", {
  contrasts(teeth$dose) <- contr.sum(3)
  found <- have_factor_preds_mf(model.frame(len ~ dose, teeth))
  expect_equal(attr(found, "pred_contrasts"), c(dose = NA_character_))
  expect_length(capture_warnings(warn_factor_preds(found)), 1)
  expect_length(capture_warnings(warn_factor_preds(have_factor_preds_mf(model.frame(len ~ ordered(tag), teeth)))), 2)
  expect_silent(warn_factor_preds(FALSE))
})
