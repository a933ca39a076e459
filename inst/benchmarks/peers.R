# Races against other packages. Each side starts from ordinary R objects and ends with its whole result.

#' The same call in both packages. spdep may run on fewer sites or draws, and is then scaled up in proportion.
#' @param code,data (language, list) The call, and its variables.
#' @param smaller (list or NULL) The variables for spdep, on fewer sites.
#' @param draws (count or NULL) The `nsim` for spdep.
#' @param task (string) The name of the row.
race <- function(code, data, smaller = NULL, draws = NULL, task = deparse(code[[1]])) {
  peer <- function(nsim) seconds(code, c(smaller %||% data, nsim = nsim), 1, "spdep")
  # The first call also pays for compiling, and for growing R's heap.
  setup <- if (!is.null(draws)) min(peer(2), peer(2))
  time <- if (is.null(draws)) peer(999) else setup + (peer(draws) - setup) / (draws - 2) * 997
  stopifnot(time > 0)
  share <- length(data$x) / length((smaller %||% data)$x)
  note <- c(if (share > 1) paste(length(smaller$x), "sites"), if (!is.null(draws)) paste(draws, "draws"), "")[1]
  result(task, length(data$x), seconds(code, c(data, nsim = 999)), "spdep", time * share, note)
}

`%||%` <- function(value, fallback) if (is.null(value)) fallback else value

race_tests <- function() {
  data <- workload(1e5)
  binary <- function(data) replace(data, "listw", list(nb2listw(data$nb, style = "B")))
  with_ring <- function(code, draws) {
    default <- race(code, data, draws = draws)
    ring <- signif(by_ring(seconds(code, c(data, nsim = 999))), 3)
    rbind(default, replace(default, c("task", "seconds"), list(paste0(default$task, ", ring"), ring)))
  }
  list(
    with_ring(quote(moran.mc(x, listw, nsim)), 200),
    with_ring(quote(geary.mc(x, listw, nsim)), 200),
    with_ring(quote(joincount.mc(classes, listw, nsim)), 100),
    race(quote(moran.test(x, listw)), data),
    race(quote(geary.test(x, listw)), data),
    race(quote(joincount.multi(classes, listw)), data),
    race(quote(globalG.test(abs(x), listw)), binary(data), binary(workload(2e4))),
    race(quote(localmoran_perm(x, listw, nsim)), data, workload(1e4))
  )
}

race_neighbours <- function() {
  with_files <- function(data) {
    write.nb.gal(data$nb, path <- tempfile())
    places <- sf::st_as_sf(as.data.frame(data$xy * 50), coords = 1:2, crs = 4326)
    c(data, list(path = path, cells = voronoi_cells(data$xy), places = sf::st_geometry(places)))
  }
  data <- with_files(workload(1e5))
  smaller <- with_files(workload(1e4))
  time <- function(code, times = 5) seconds(code, data, times)
  on_globe <- function(task, globe, plane) result(task, 1e5, time(globe), "ours, planar", time(plane))
  list(
    race(quote(poly2nb(cells)), data),
    race(quote(knn2nb(knearneigh(xy, 6))), data, task = "knearneigh, knn2nb"),
    race(quote(dnearneigh(xy, 0, 0.006)), data),
    race(quote(nb2listw(nb)), data),
    race(quote(nblag(nb, 5)), data, smaller),
    race(quote(nbdists(nb, xy)), data),
    race(quote(nbdists(nb, places)), data, smaller, task = "nbdists, sf lon/lat"),
    race(quote(make.sym.nb(nb)), data),
    race(quote(read.gal(path)), data, smaller),
    result(
      "poly2nb(edges = TRUE)", 1e5, time(quote(poly2nb(cells, edges = TRUE))),
      "sf::st_relate", time(quote(sf::st_relate(cells, cells, pattern = "F***T****")), 1)
    ),
    on_globe("knearneigh, lon/lat", quote(knearneigh(xy * 50, 6, TRUE)), quote(knearneigh(xy * 50, 6))),
    on_globe("dnearneigh, lon/lat", quote(dnearneigh(xy * 50, 0, 31, NULL, TRUE)), quote(dnearneigh(xy * 50, 0, 0.3)))
  )
}

race_structure <- function() {
  data <- workload(2e4, sym = TRUE)
  data$table <- data.frame(y = data$x, u = data$xy[, 1], v = stats::rnorm(2e4))
  data$counts <- Matrix::rsparsematrix(2e4, 5000, 0.05, rand.x = function(k) stats::rpois(k, 2) + 1)
  data$soil <- sf::st_as_sf(as.data.frame(workload(25000)[c("xy", "x")]), coords = 1:2)
  beside <- function(ours, sites, package, theirs, factor = 1, note = "") {
    result(deparse(ours[[1]]), sites, seconds(ours, data), package, factor * seconds(theirs, data, 1, package), note)
  }
  list(
    race(quote(sp.correlogram(nb, x, 5, "I", zero.policy = TRUE)), data),
    beside(quote(semivariogram(x ~ 1, soil)), 25000, "gstat", quote(variogram(x ~ 1, soil))),
    beside(
      quote(spatial_lm(y ~ u + v, table, listw)), 2e4,
      "spatialreg", quote(lagsarlm(y ~ u + v, table, listw, method = "Matrix"))
    ),
    beside(
      quote(autocor_screen(counts, listw)), 2e4,
      "spdep", quote(for (j in 1:5) moran.test(counts[, j], listw)), 1000, "5 of 5000 columns"
    )
  )
}

race_geostatistics <- function() {
  sites <- stats::setNames(data.frame(workload(1e5)[c("xy", "x")]), c("east", "north", "x"))
  data <- list(
    sites = sites, few = sites[1:2000, ], fewer = sites[1:250, ], model = variogram_model(1, "Exp", 0.1, 4),
    targets = data.frame(east = stats::runif(20000), north = stats::runif(20000)), at = ~ east + north
  )
  beside <- function(task, count, ours, theirs, factor = 1, note = "") {
    result(task, count, seconds(ours, data, 3), "gstat", factor * seconds(theirs, data, 1, "gstat"), note)
  }
  list(
    beside(
      "kriging, 30 nearest, 20,000 targets", 1e5, quote(kriging(x ~ 1, sites, targets, model, at, nmax = 30)),
      quote(krige(x ~ 1, at, sites, targets, model, nmax = 30, debug.level = 0))
    ),
    beside(
      "kriging, all sites, 2,000 targets", 2000, quote(kriging(x ~ 1, few, targets[1:2000, ], model, at)),
      quote(krige(x ~ 1, at, few, targets[1:2000, ], model, debug.level = 0))
    ),
    beside(
      "kriging_cv, 30 nearest", 250, quote(kriging_cv(x ~ 1, fewer, model, at, nmax = 30)),
      quote(krige.cv(x ~ 1, at, fewer, model, nmax = 30, verbose = FALSE))
    )
  )
}

#' PySAL's esda and GeoDa's engine, on the same values and neighbours
#' @param folder (string) The folder of these scripts.
race_python <- function(folder) {
  data <- workload(1e5)
  utils::write.table(cbind(data$x, do.call(rbind, data$nb)), path <- tempfile(), row.names = FALSE, col.names = FALSE)
  write.nb.gal(data$nb, gal <- tempfile(fileext = ".gal"), oldstyle = FALSE)
  # R's library path can hand Python the wrong libpython.
  arguments <- c(file.path(folder, "time_python.py"), path, gal)
  theirs <- as.numeric(system2(Sys.getenv("SPAUTOCOR_PYTHON"), arguments, TRUE, env = "LD_LIBRARY_PATH="))
  stopifnot(length(theirs) == 4)
  local <- seconds(quote(localmoran_perm(x, listw, 999)), data)
  shared <- seconds(quote(localmoran_perm(x, listw, 999, shared_draws = TRUE)), data)
  list(
    result("moran.mc", 1e5, seconds(quote(moran.mc(x, listw, 999)), data), "esda", theirs[1]),
    result("moran.mc, ring", 1e5, by_ring(seconds(quote(moran.mc(x, listw, 999)), data)), "esda", theirs[1]),
    result("localmoran_perm", 1e5, local, c("esda", "GeoDa"), theirs[2:3]),
    result("localmoran_perm(shared_draws = TRUE)", 1e5, shared, c("esda", "GeoDa, lookup"), theirs[c(2, 4)])
  )
}

# Every function that both packages have, on the 100 counties. Each figure is the mean of calls that take 20 ms.
race_small <- function() {
  nc <- nc_sids()
  nb <- poly2nb(nc)
  data <- list(
    nc = nc, nb = nb, xy = cbind(nc$east, nc$north), x = nc$sids74 / nc$births74, fx = factor(nc$sids74 > 6),
    listw = nb2listw(nb), binary = nb2listw(nb, style = "B"), fit = stats::lm(sids74 ~ births74, nc), path = tempfile(),
    keep = nc$east < 300, lags = nblag(nb, 2), own = include.self(nb), out = tempfile(), gwt = tempfile()
  )
  data$knn <- knearneigh(data$xy, 4)
  data$near <- knn2nb(data$knn)
  data$dense <- listw2mat(data$listw)
  data$sn <- listw2sn(data$listw)
  data$local <- localmoran(data$x, data$listw)
  data$points <- sf::st_as_sf(as.data.frame(data$xy), coords = 1:2)
  write.nb.gal(nb, data$path)
  write.sn2gwt(data$sn, data$gwt)
  calls <- expression(
    poly2nb(nc), knearneigh(xy, 4), knn2nb(knn), dnearneigh(xy, 0, 50), tri2nb(xy), cell2nb(10, 10), card(nb),
    nbdists(nb, xy), nblag(nb, 3), nblag_cumul(lags), include.self(nb), remove.self(own), make.sym.nb(near),
    is.symmetric.nb(nb, force = TRUE), n.comp.nb(nb), droplinks(nb, 3), union.nb(nb, near), intersect.nb(nb, near),
    setdiff.nb(nb, near), subset.nb(nb, keep), subset.listw(listw, keep), nb2listw(nb), nb2listwdist(nb, points),
    nb2mat(nb), listw2mat(listw), mat2listw(dense, style = "W"), listw2sn(listw), sn2listw(sn), listw2U(listw),
    spweights.constants(listw), Szero(listw), lag.listw(listw, x), read.gal(path), write.nb.gal(nb, out),
    read.gwt2nb(gwt), write.sn2gwt(sn, out), moran(x, listw, 100, 100), moran.test(x, listw), moran.mc(x, listw, 99),
    geary(x, listw, 100, 99, 100), geary.test(x, listw), geary.mc(x, listw, 99), joincount.test(fx, binary),
    joincount.mc(fx, binary, 99), joincount.multi(fx, binary), globalG.test(x, binary), sp.mantel.mc(x, listw, 99),
    moran_bv(x, rev(x), listw, 99), localmoran(x, listw), localmoran_perm(x, listw), localG(x, listw),
    localG_perm(x, listw), localC(x, listw), localC_perm(x, listw), localmoran_bv(x, rev(x), listw, 99),
    hotspot(local, "Pr(z != E(Ii))"), p.adjustSP(local[, 5], nb, "holm"), moran.plot(x, listw, plot = FALSE),
    sp.correlogram(nb, x, 3, "I"), lm.morantest(fit, listw), lm.RStests(fit, listw, test = "all")
  )
  each <- function(call, package) {
    times <- ceiling(0.02 / seconds(call, data, 3, package))
    seconds(bquote(replicate(.(times), .(call), FALSE)), data, 5, package) / times
  }
  lapply(calls, function(call) result(deparse(call[[1]]), 100, each(call, "spautocor"), "spdep", each(call, "spdep")))
}
