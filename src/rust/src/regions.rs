//! Spanning trees, and regions cut from them.

use extendr_api::prelude::*;

extendr_module! {
    mod regions;
}
