sample_data <- function(name, package) {
  needs(package)
  scope <- new.env()
  utils::data(list = name, package = package, envir = scope)
  scope
}

predictions <- function(result) cbind(result$var1.pred, result$var1.var)

# Universal kriging from its bordered system of semivariances, one target at a time.
bordered_kriging <- function(between, to_targets, values, design, target_design, model, nmax = Inf) {
  gamma <- function(distances) variogram_line(model, dist_vector = as.matrix(distances))
  one <- function(target) {
    near <- utils::head(order(to_targets[, target]), nmax)
    trend <- design[near, , drop = FALSE]
    system <- rbind(cbind(gamma(between[near, near]), trend), cbind(t(trend), matrix(0, ncol(trend), ncol(trend))))
    side <- c(gamma(to_targets[near, target]), target_design[target, ])
    weights <- solve(system, side)
    c(sum(weights[seq_along(near)] * values[near]), sum(weights * side))
  }
  t(vapply(seq_len(ncol(to_targets)), one, numeric(2)))
}

# Fields whose exponential range is `range` at a bearing of `angle`, and `ratio` times that across it.
stretched_fields <- function(xy, range, angle, ratio, count, seed) {
  axes <- cbind(c(sinpi(angle / 180), cospi(angle / 180)), c(cospi(angle / 180), -sinpi(angle / 180)) / ratio)
  crossprod(chol(exp(-as.matrix(dist(xy %*% axes)) / range)), matrix(noise(nrow(xy) * count, seed), nrow(xy)))
}
