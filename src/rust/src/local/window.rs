//! Local statistics on the window of a grid.

use extendr_api::prelude::*;

extendr_module! {
    mod window;
}
