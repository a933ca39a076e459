//! The R binding: converts values for `spautocor-core`, and nothing else.
//!
//! R calls each function `f` as `core(wrap__f, ...)`, or through `core_run()` where its last argument is `control`.

use extendr_api::prelude::*;

mod bridge;
mod files;
mod geometry;
mod global;
mod local;
mod models;
mod neighbours;
mod screen;
mod similarity;
mod stencil;
mod structure;
mod weights;

extendr_module! {
    mod spautocor;
    use files;
    use geometry;
    use global;
    use local;
    use models;
    use neighbours;
    use screen;
    use stencil;
    use structure;
    use weights;
}
