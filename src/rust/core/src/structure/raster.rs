//! Sums over the lags of a raster.
