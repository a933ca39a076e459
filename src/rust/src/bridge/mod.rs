//! What every binding shares: replies, the runner, and views of R's vectors.

pub mod fields;
pub mod flat;
pub mod geometry;
pub mod rows;
pub mod sexp;

use extendr_api::prelude::*;
use fields::Fields;
use sexp::named;
use spautocor_core::random::Key;
use spautocor_core::{Error, Runner};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub use spautocor_core::Result;

/// Errors cross to R as values: raising one here would jump over Rust's frames, and treat `%` as a format.
pub fn reply<T: Into<Robj>>(body: impl FnOnce() -> Result<T>) -> Robj {
    let (kind, message, site) = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(value)) => return value.into(),
        Ok(Err(error)) => (error.kind(), error.to_string(), error.site()),
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            ("internal", format!("Internal error: {}. Please report it.", cause.unwrap_or("unknown cause")), None)
        }
    };
    let row = site.map_or(f64::NAN, |site| site as f64 + 1.0);
    let mut failure = named!(kind = kind, message = message, row = row);
    let _ = failure.set_class(["core_failure"]);
    failure
}

/// Like [`reply`], with a runner from R's `list(threads, watcher)`.
pub fn run<T: Into<Robj>>(control: &List, body: impl FnOnce(&Runner) -> Result<T>) -> Robj {
    reply(|| {
        let threads = Fields::of(control.as_robj()).count("threads")?;
        let watcher =
            control.iter().find(|(name, _)| *name == "watcher").and_then(|(_, watcher)| watcher.as_function());
        let watch = |done: f64| {
            let answer = watcher.as_ref().map(|watcher| watcher.call(pairlist!(done)));
            answer.is_some_and(|answer| answer.map_or(true, |stop| stop.as_bool() != Some(false)))
        };
        body(&Runner::watched(threads, &watch))
    })
}

/// The choice that R names. R has checked the name already.
pub fn choose<T: Copy>(name: &str, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|choice| choice.0 == name);
    found.map(|choice| choice.1).ok_or_else(|| Error::Argument(format!("\"{name}\" is not a known choice.")))
}

/// A key from eight whole numbers below 2^32.
pub fn key(words: &[f64]) -> Key {
    std::array::from_fn(|index| words[index] as u32)
}

#[extendr]
fn available_cores() -> i32 {
    std::thread::available_parallelism().map_or(1, |cores| cores.get() as i32)
}

extendr_module! {
    mod bridge;
    fn available_cores;
    use geometry;
}
