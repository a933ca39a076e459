cells <- masked_grid(11, 9)

test_that("local statistics on a stencil are those of its stored links", {
  other <- matrix(noise(99, 5), 11)
  for (case in seq_along(styles)) {
    wrap <- case %% 2 == 0
    listw <- window_as_listw(11, 9, lopsided_window, styles[case], wrap)
    stencil <- grid_weights(cells, style = styles[case], window = lopsided_window, wrap = wrap, zero.policy = TRUE)
    for (x in list(cells, other)) {
      both <- function(test, ...) {
        wanted <- test(c(t(x)), listw, ..., zero.policy = TRUE, na.action = na.exclude)
        expect_equal(test(x, stencil, ..., na.action = na.exclude), wanted, ignore_attr = "call")
      }
      both(localmoran)
      both(localG)
      both(localC)
      both(localC_perm, nsim = 19, iseed = 1)
    }
  }
  expect_equal(
    localmoran_bv(other, cells, stencil, 19, na.action = na.omit),
    localmoran_bv(c(t(other)), c(t(cells)), listw, 19, zero.policy = TRUE, na.action = na.omit),
    ignore_attr = "call"
  )
  several <- list(noise(99), noise(99, 2))
  expect_equal(localC(several, stencil), localC(several, listw, zero.policy = TRUE))
})

test_that("Gi* on a circle is spdep's", {
  needs("spdep")
  x <- exp(noise(99))
  nb <- spdep::include.self(spdep::dnearneigh(cbind(rep(1:9, 11), rep(1:11, each = 9)), 0, 2.5))
  for (side in c("two.sided", "greater", "less")) {
    ours <- localG(x, grid_weights(11, 9, style = "B", radius = 2.5, self = TRUE), alternative = side)
    theirs <- spdep::localG(x, spdep::nb2listw(nb, style = "B"), alternative = side, return_internals = TRUE)
    expect_true(attr(ours, "gstari"))
    expect_equal(unname(attr(ours, "internals")), unname(attr(theirs, "internals")[, 1:5]), tolerance = 1e-12)
  }
})

test_that("the p-values of G keep their digits in the far tail", {
  table <- attr(localG(volcano, grid_weights(volcano, radius = 6)), "internals")
  expect_gt(max(table[, 4]), 20)
  expect_equal(log(table[, 5]), log(2) + pnorm(-abs(table[, 4]), log.p = TRUE), tolerance = 1e-13)
})

test_that("bands of links give the draws of all the links, and leave the generator where those do", {
  x <- c(t(cells))
  run <- function(test, weights, ...) with_threads(2, list(local_frame(test(x, weights, 19, ...)), runif(1)))
  for (self in c(FALSE, TRUE)) {
    stencil <- grid_weights(cells, radius = 2, self = self, zero.policy = TRUE)
    stored <- compact_weights(stencil)
    # Too few for the links of the whole grid.
    same <- function(test, ...) {
      banded <- withr::with_options(list(spautocor.max_links = 400), run(test, stencil, ...))
      expect_equal(banded, run(test, stored, ...))
    }
    for (rng in c("chacha", "R")) {
      withr::local_options(spautocor.rng = rng)
      same(localG_perm, na.action = na.omit)
      same(localG_perm, na.action = na.omit, iseed = 3, no_repeat_in_row = TRUE)
    }
    withr::local_options(spautocor.rng = NULL, spautocor.block_cells = 1)
    for (na.action in c(na.omit, if (!self) na.pass)) {
      test <- if (self) localG_perm else localmoran_perm
      expect_equal(
        run(test, stencil, shared_draws = TRUE, na.action = na.action),
        run(test, stored, shared_draws = TRUE, na.action = na.action)
      )
    }
  }
})

test_that("the result does not depend on the threads, and needs no links", {
  x <- masked_grid(400, 400)
  withr::local_options(spautocor.max_links = 1000)
  run <- function() localG(x, grid_weights(x, style = "S", radius = 2, zero.policy = TRUE), na.action = na.omit)
  expect_identical(with_threads(1, run()), with_threads(2, run()))
})

test_that("the faults of a grid are named by cell", {
  plain <- matrix(1:12 + 0, 3)
  lone <- replace(plain, c(2, 4), NA)
  expect_true(is.na(localG(lone, grid_weights(plain, self = TRUE), na.action = na.omit)[1]))
  expect_messages(
    localG(lone, grid_weights(plain)), localG(lone, grid_weights(plain), na.action = na.omit),
    localG(replace(plain, 2, Inf), grid_weights(plain)), localG(1:2, grid_weights(1, 2)),
    localG(1:11, grid_weights(plain)), localG(plain * 0, grid_weights(plain)), localC(), localC(y ~ x, NULL, nc_lw),
    localmoran(nc$nonwhite, nb2listw(include.self(nc_nb))), localmoran_bv(plain, listw = grid_weights(plain))
  )
})

test_that("clusters are found on a window whose links cannot all be stored", {
  people <- matrix(50 + 7 * seq_len(99), 11)
  cases <- replace(people, TRUE, with_seed(1, rpois(99, people / 20))) + 0 * cells
  for (window in list(matrix(1, 5, 5), lopsided_window)) {
    stencil <- grid_weights(cells, window = window, zero.policy = TRUE)
    stored <- compact_weights(stencil)
    same <- function(x, ..., population = NULL) {
      banded <- withr::with_options(
        list(spautocor.max_links = 300), local_clusters(x, stencil, ..., population = population, iseed = 1)
      )
      whole <- local_clusters(c(t(x)), stored, ..., population = if (!is.null(population)) c(t(population)), iseed = 1)
      expect_equal(banded[1:2], whole[1:2], ignore_attr = TRUE)
      # The rounding of a convolution depends on the sites that share it.
      expect_equal(banded$p.value, whole$p.value, tolerance = 0.02)
    }
    for (statistic in c("moran", "g_star", "geary")) same(cells, statistic)
    same(cells > median(cells, na.rm = TRUE), "joincount")
    same(cases, "g", population = people)
  }
})
