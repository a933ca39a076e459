patch <- colSums((t(expand.grid(1:50, 1:50)) - 25)^2) <= 16
rook <- grid(50)

test_that("too few draws for the adjustment give a warning, and enough do not", {
  x <- noise(2500) + 3 * patch
  result <- localmoran_perm(x, rook, iseed = 1)
  expect_warning(hotspot(result), "local_clusters", class = "spautocor_warning_few_draws")
  expect_warning(hotspot(localG_perm(x, rook, 99, iseed = 1), cutoff = 0.05), class = "spautocor_warning_few_draws")
  expect_no_warning(hotspot(result, p.adjust = "none", cutoff = 0.05))
  expect_no_warning(hotspot(localmoran_perm(nc$nonwhite, nc_lw, 9999, iseed = 1), cutoff = 0.05))
  expect_no_warning(hotspot(localmoran_perm(noise(16), grid(4), 9999, iseed = 1)))
  expect_no_warning(hotspot(local_joincount_uni(1:16 %in% 6:7, "TRUE", grid(4, style = "B"), iseed = 1)))
})

test_that("normal p-values of skewed values give a warning, and those of normal values do not", {
  withr::local_seed(1)
  for (x in list(rbinom(2500, 1, 0.02), rlnorm(2500, 0, 1.5), -rlnorm(2500, 0, 1.5))) {
    expect_warning(hotspot(localmoran(x, rook)), "local_clusters", class = "spautocor_warning_skewed")
    expect_warning(hotspot(localG(x + 1000, rook)), class = "spautocor_warning_skewed")
    expect_warning(hotspot(localmoran_perm(x, rook), "Pr(z != E(Ii))"), class = "spautocor_warning_skewed")
  }
  for (run in 1:10) expect_no_warning(hotspot(localmoran(rnorm(2500) + patch, rook)))
  expect_no_warning(hotspot(localmoran_perm(rnorm(2500) + patch, rook), "Pr(z != E(Ii))"))
})

test_that("the messages of local tests name the cause and the way out", {
  binary <- nb2listw(nc_nb, style = "B")
  high <- nc$rate > 3
  result <- localmoran(nc$rate, nc_lw)
  expect_messages(
    hotspot(localmoran_perm(nc$nonwhite, nc_lw, 19, iseed = 1)),
    hotspot(localmoran(noise(2500) > 2, rook)),
    hotspot(1:3),
    hotspot(result, "p"),
    p.adjustSP(result[, 4], nc_nb),
    local_joincount_uni(high, "TRUE", nc_lw),
    local_joincount_uni(high, "yes", binary),
    local_joincount_uni(high, "FALSE", binary),
    local_joincount_uni(cut(nc$rate, 3), "a", binary),
    local_joincount_bv(high, nc$sids74, binary),
    localmoran_perm(nc$rate, nc_lw, iseed = 1e10),
    LOSH(nc$rate, nc_lw, a = 0),
    LOSH(nc$rate * 1e200, nc_lw),
    LOSH.cs(rep(1, 100), nc_lw),
    localGS(nc$rate, nc_lw, 0, 50, "rate"),
    localGS(nc, nc_lw, 0, 50, "rates"),
    localGS(nc, nc_lw, 50, 5, "rate"),
    localGS(nc, nc_lw, 0, 0.001, "rate"),
    licd_multi(rep("a", 100), binary),
    licd_multi(high, nb2listw(include.self(nc_nb))),
    licd_multi(high, binary, control = list(extras = TRUE)),
    licd_multi(high, binary, control = list(na.last = "drop")),
    licd_multi(high, nb2listw(nc_nb, style = "U"), control = list(comp_binary = FALSE)),
    hotspot(licd_multi(high, binary), "uni")
  )
})
