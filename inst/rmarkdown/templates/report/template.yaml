name: Spatial autocorrelation report
description: From a file of points or polygons to tests, cluster maps, a variogram and a corrected mean.
create_dir: false
