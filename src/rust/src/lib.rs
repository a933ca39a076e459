//! The R binding: converts values for `spautocor-core`, and nothing else.
//!
//! R calls each function `f` as `core(wrap__f, ...)`, or through `core_run()` where its last argument is `control`.

use extendr_api::prelude::*;

mod bridge;
mod files;
mod global;
mod local;
mod models;
mod neighbours;
mod regions;
mod structure;
mod weights;

extendr_module! {
    mod spautocor;
    use files;
    use bridge;
    use global;
    use local;
    use models;
    use neighbours;
    use structure;
    use weights;
    use regions;
}
