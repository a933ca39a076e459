test_that("impacts and their errors match the dense formula", {
  dense <- listw2mat(nc_lw) * 0.9
  listw <- mat2listw(dense, style = "B")
  for (model in c("lag", "sac", "error", "slx")) {
    fit <- spatial_lm(rate ~ nonwhite + east, nc, listw, model, ~nonwhite)
    impacts <- function(b) {
      effect <- solve(
        diag(100) - c(b, rho = 0)[["rho"]] * dense,
        b[["nonwhite"]] * diag(100) + b[["lag.nonwhite"]] * dense
      )
      c(mean(diag(effect)), sum(effect) / 100 - mean(diag(effect)), sum(effect) / 100)
    }
    b <- coef(fit)
    gradient <- sapply(seq_along(b), function(j) (impacts(b + 1e-6 * (seq_along(b) == j)) - impacts(b)) / 1e-6)
    wanted <- c(impacts(b), sqrt(diag(gradient %*% vcov(fit) %*% t(gradient))))
    expect_equal(unname(unlist(fit$impacts["nonwhite", ])), wanted, tolerance = 1e-4)
  }
  expect_output(print(summary(fit)), "Impacts")
})
