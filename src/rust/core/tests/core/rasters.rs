//! Tests of rasters.
