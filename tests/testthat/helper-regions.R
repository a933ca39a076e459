# Random attributes on a random map, with their minimum spanning tree.
region_sample <- function(n, seed = 1) {
  xy <- scatter(n, seed)
  nb <- tri2nb(xy)
  traits <- cbind(3 * xy[, 1] + noise(n, seed), pmax(noise(n, seed + 1), 0), exp(noise(n, seed + 2)))
  costs <- nb2listw(nb, nbcosts(nb, traits), style = "B")
  list(xy = xy, nb = nb, traits = traits, costs = costs, tree = mstree(costs, 1)[, 1:2])
}
