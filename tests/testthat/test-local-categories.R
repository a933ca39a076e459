classes <- cut(nc$nonwhite, c(0, 0.2, 0.4, 1), c("low", "middle", "high"))
two_steps <- nblag_cumul(nblag(nc_nb, 2))
windows <- nb2listw(two_steps, style = "B")

test_that("composition and joins are those of each window", {
  result <- licd_multi(classes, windows)
  links <- listw2mat(windows)
  for (site in c(1, 40, 77)) {
    members <- c(site, two_steps[[site]])
    like <- members[classes[members] == classes[site]]
    rest <- setdiff(members, like)
    share <- mean(classes == classes[site])
    expect_equal(result$local_comp$pbinom_like_BW[site], pbinom(length(like), length(members), share))
    expect_equal(
      unlist(result$local_config[site, 3:5], use.names = FALSE),
      c(sum(links[like, like]) / 2, sum(links[like, rest]), sum(links[rest, rest]) / 2)
    )
  }
})

test_that("tables and classes match spdep", {
  needs("spdep")
  skip_if_not_installed("spdep", "1.4")
  for (listw in list(windows, nb2listw(two_steps))) {
    control <- list(xtras = TRUE, comp_binary = listw$style == "B")
    ours <- licd_multi(classes, listw, control = control)
    theirs <- quietly(spdep::licd_multi(classes, listw, control = control))
    # In a window where all are neighbours, the joins cannot vary, and rounding decides between p-values of 0.5 and 1.
    varying <- function(result) lapply(result[1:5], function(table) table[-99, ])
    expect_equal(varying(ours), varying(theirs))
    kept <- c("names", "ncpus", "nsim", "con", "uni_jcs", "class")
    expect_equal(attributes(ours)[kept], attributes(theirs)[kept])
    for (type in c("both", "comp", "config")) {
      expect_equal(hotspot.licd(ours, type, 0.1, "fdr"), spdep::hotspot(theirs, type, 0.1, "fdr"))
    }
    expect_equal(hotspot(theirs), spdep::hotspot(theirs))
  }
})

test_that("under R's draws, ranks match spdep", {
  needs("spdep")
  skip_if_not_installed("spdep", "1.4")
  listw <- nb2listw(nblag_cumul(quietly(nblag(cell2nb(4, 5), 2))), style = "B")
  fx <- cut(noise(20), c(-Inf, -0.3, 0.6, Inf))
  for (control in list(list(), list(rank_ties.method = "average", na.last = TRUE), list(pysal_rank = TRUE))) {
    run <- function(test) {
      distinct <- length(control) == 1
      replay(quietly(test(fx, listw, nsim = 9, no_repeat_in_row = distinct, control = c(control, xtras = TRUE))))
    }
    ours <- run(licd_multi)
    theirs <- run(spdep::licd_multi)
    # spdep lets rounding part equal chi-squared statistics.
    without_chi <- function(result) lapply(result[1:5], function(table) table[!grepl("sim_chi|chi_sim", names(table))])
    expect_equal(without_chi(ours), without_chi(theirs))
    for (type in c("both", "uni")) expect_equal(hotspot.licd(ours, type, 0.3), spdep::hotspot(theirs, type, 0.3))
  }
})

test_that("simulated composition is hypergeometric, and islands and unused classes are harmless", {
  result <- licd_multi(classes, windows, nsim = 1999, iseed = 1, no_repeat_in_row = TRUE)
  others <- tabulate(classes)[classes] - 1
  beyond <- phyper(result$local_comp$count_like_i - 1, others, 99 - others, card(two_steps), lower.tail = FALSE)
  expect_lt(max(abs(result$local_comp_sim$pbinom_unlike_BW_alt - beyond)), 0.04)
  listw <- nb2listw(quietly(droplinks(two_steps, 7)), style = "B", zero.policy = TRUE)
  result <- licd_multi(factor(classes, c("none", levels(classes))), listw, nsim = 9)
  expect_equal(result$local_comp$prop_i, replace(tabulate(classes)[classes] / 100, 7, NA))
  expect_equal(which(is.na(hotspot(result)$local_comp)), 7)
})
