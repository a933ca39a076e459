# Do sudden infant deaths cluster among the counties of North Carolina? See ?nc_sids for the source of the data.
library(spautocor)

nc <- nc_sids()
rate <- 1000 * nc$sids74 / nc$births74
nb <- poly2nb(nc, row.names = nc$name)
listw <- nb2listw(nb)
print(listw)

set.seed(1)
print(moran.mc(rate, listw, nsim = 9999))
print(geary.test(rate, listw))
print(joincount.multi(ifelse(rate > 2, "high", "low"), nb2listw(nb, style = "B")))
