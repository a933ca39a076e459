//! What every binding shares: replies, the runner, and views of R's vectors.

pub mod fields;
pub mod flat;
pub mod geometry;
pub mod rows;
pub mod sexp;
mod unwind;

use extendr_api::prelude::*;
use fields::Fields;
use sexp::View;
use spautocor_core::random::Key;
use spautocor_core::{Error, Runner};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub use spautocor_core::Result;

/// Errors cross to R as values: raising one here would jump over Rust's frames, and treat `%` as a format.
pub fn reply<T: Into<Robj>>(body: impl FnOnce() -> Result<T>) -> Robj {
    let outcome = catch_unwind(AssertUnwindSafe(|| body().map(Into::into)));
    if unwind::take_jump() {
        return classed_failure("jump", "", f64::NAN);
    }
    outcome.unwrap_or_else(|panic| Ok(panic_failure(&*panic))).unwrap_or_else(|error| failure(&error))
}

fn failure(error: &Error) -> Robj {
    classed_failure(error.kind(), &error.to_string(), error.site().map_or(f64::NAN, |site| site as f64 + 1.0))
}

fn panic_failure(panic: &(dyn Any + Send)) -> Robj {
    let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    let message = format!("Internal error: {}. Please report it.", cause.unwrap_or("unknown cause"));
    classed_failure("internal", &message, f64::NAN)
}

fn classed_failure(kind: &str, message: &str, row: f64) -> Robj {
    let mut failure = Robj::from(list!(kind = kind, message = message, row = row));
    let _ = failure.set_class(["core_failure"]);
    failure
}

/// Like [`reply`], with a runner from R's `list(threads, watcher)`. R calls the watcher with the fraction done.
pub fn run<T: Into<Robj>>(control: &List, body: impl FnOnce(&Runner) -> Result<T>) -> Robj {
    reply(|| {
        let watcher = View::of(control.as_robj()).field("watcher");
        let watch = |done: f64| {
            let check = || {
                // SAFETY: this is R's own thread, and the jump is held.
                unsafe { unwind::R_CheckUserInterrupt() };
                watcher.inspect(|watcher| watcher.call_with(done));
            };
            unwind::hold_jump(check).is_err()
        };
        body(&Runner::watched(Fields::of(control.as_robj()).count("threads")?, &watch))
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

#[extendr]
fn failed_allocation() -> bool {
    unwind::failed_allocation()
}

#[extendr]
fn resume_jump() {
    unwind::resume()
}

extendr_module! {
    mod bridge;
    fn available_cores;
    fn failed_allocation;
    fn resume_jump;
    use geometry;
}
