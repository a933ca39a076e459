# One valid call of every exported function, on a small map. Tests spoil one argument at a time.
# Each topic lists its own as `calls_<topic>`, an expression that can use these objects.
valid_calls <- function() {
  scope <- new.env(parent = environment(valid_calls))
  eval(envir = scope, quote({
    nb <- cell2nb(4, 5)
    listw <- nb2listw(nb, style = "B")
    xy <- as.matrix(expand.grid(x = 1:5, y = 1:4)) + scatter(20) / 2
    x <- exp(noise(20) / 2) + xy[, 1]
    y <- noise(20, 2)
    fx <- factor(x > stats::quantile(x, 0.6))
    table <- data.frame(xy, a = x, b = y)
    areas <- voronoi_cells(xy)
    fit <- stats::lm(a ~ b, table)
    local <- localmoran(x, listw)
    model <- variogram_model(1, "Exp", 2, 0.1)
    gal <- tempfile()
    gwt <- tempfile()
    write.nb.gal(nb, gal)
    write.sn2gwt(listw2sn(listw), gwt)
  }))
  topics <- mget(ls(environment(valid_calls), pattern = "^calls_"), environment(valid_calls))
  do.call(c, unname(lapply(topics, eval, scope)))
}

# The same arguments for each of several functions.
same <- function(names, ...) stats::setNames(rep(list(list(...)), length(names)), names)

# Ways to damage an object while keeping its class.
damaged_copies <- function(object) {
  if (length(object) == 0 || is.language(object)) return(list())
  with_value <- function(value) {
    parts <- unclass(object)
    parts[sample.int(length(parts), 1)] <- if (is.list(parts)) list(value) else value
    `attributes<-`(parts, attributes(object))
  }
  in_lists <- list(NULL, NA, "a", -1, 1e10, list(), c(1L, NA))
  values <- switch(typeof(object), list = in_lists, double = list(NA, Inf, 1e308, -1))
  hollow <- if (is.list(object)) lapply(list(list(), 1), `oldClass<-`, oldClass(object))
  stripped <- lapply(setdiff(names(attributes(object)), "class"), function(name) `attr<-`(object, name, NULL))
  c(lapply(values, with_value), hollow, stripped)
}
