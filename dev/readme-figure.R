# Draws the README's cluster map, with the installed package. Run it from the root: Rscript dev/readme-figure.R
dir.create("man/figures", showWarnings = FALSE)
grDevices::png("man/figures/README-clusters.png", width = 1000, height = 470, res = 130)
set.seed(1)

library(spautocor)
nc <- sf::read_sf(system.file("gpkg/nc.gpkg", package = "sf"))
share <- nc$NWBIR74 / nc$BIR74
weights <- nb2listw(poly2nb(nc))
clusters <- local_clusters(share, weights)
print(table(clusters$cluster))
local_map(clusters, nc, "cluster", main = "Share of non-white births in North Carolina, 1974-78")

invisible(grDevices::dev.off())
