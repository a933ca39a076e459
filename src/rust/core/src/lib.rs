//! Every algorithm of spautocor. This crate knows nothing of R.
//!
//! Data flows one way: geometry, [`neighbours`], [`weights`], then a statistic.
//! Sites are numbered from zero here, and from one in messages.

pub mod error;
pub mod files;
pub mod global;
pub mod local;
pub mod memory;
pub mod models;
pub mod neighbours;
pub mod random;
pub mod regions;
pub mod runner;
pub mod simd;
pub mod structure;
pub mod variable;
pub mod weights;

pub use error::{Error, Result};
pub use runner::Runner;
