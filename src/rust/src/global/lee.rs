//! Lee's bivariate statistic.

use extendr_api::prelude::*;

extendr_module! {
    mod lee;
}
