# Do sudden infant deaths cluster among the counties of North Carolina? See ?nc_sids for the source of the data.
library(spautocor)

nc <- nc_sids()
listw <- nb2listw(poly2nb(nc, row.names = nc$name))
print(listw)

# The rates of small counties are noisy, so both tests take the counts and the births, and allow for that.
set.seed(1)
print(EBImoran.mc(nc$sids74, nc$births74, listw, nsim = 9999))
print(table(local_clusters(nc$sids74, listw, population = nc$births74)$cluster))
