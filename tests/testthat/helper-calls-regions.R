calls_regions <- quote(local({
  traits <- cbind(x, y)
  costs <- nb2listw(nb, nbcosts(nb, traits), style = "B")
  tree <- mstree(costs, 1)
  list(
    nbcost = list(traits, 1, 2:3), nbcosts = list(nb, traits), mstree = list(costs, 1), ssw = list(traits, 1:5),
    prunecost = list(tree, traits), prunemst = list(tree), skater = list(tree, traits, 1), plot.mst = list(tree, xy),
    plot.skater = list(skater(tree, traits, 2), xy)
  )
}))
