//! Sums over the lags of a raster.

use extendr_api::prelude::*;

extendr_module! {
    mod raster;
}
