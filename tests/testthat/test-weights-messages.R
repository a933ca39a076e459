test_that("the weights say what is wrong, and what to do", {
  nb <- dnearneigh(cbind(1:3, 0), 0, 1, row.names = letters[1:3])
  island <- quietly(droplinks(nb, "c"))
  dense <- nb2mat(nb, style = "B")
  expect_messages(
    nb2listw(island),
    nb2listw(nb, style = "X"),
    nb2listw(nb, list(1, 1, 1)),
    nb2listw(nb, list(0, c(1, 1), 1)),
    nb2listw(nb, list(NA, c(1, 1), 1)),
    listw2mat(nb),
    subset.listw(nb2listw(nb), c(TRUE, FALSE, TRUE)),
    lag.listw(nb2listw(nb), c(1, NA, 3)),
    nb2listwdist(nb, cbind(c(0, 0, 4), 0)),
    nb2listwdist(nb, cbind(c(0, 0, 0), 0)),
    mat2listw(dense),
    mat2listw(-dense, style = "B"),
    mat2listw(dense[, 3:1], style = "B"),
    mat2listw(dense, c("c", "b", "a"), "B"),
    sn2listw(structure(listw2sn(nb2listw(nb)), n = 2), "B"),
    compact_weights(cbind(1:3, 0)),
    listw2mat(replace(compact_weights(nb), "version", 9)),
    nb2WB(addlinks1(nb, 1, 3, sym = FALSE)),
    listw2star(nb2listw(island, zero.policy = TRUE), 3, "B", 3, zero.policy = FALSE),
    have_factor_preds_mf(ToothGrowth),
    warn_factor_preds(have_factor_preds_mf(model.frame(len ~ ordered(dose), ToothGrowth)))
  )
})
