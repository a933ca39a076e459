//! Seeded property tests against brute force.

mod common;
mod files;
mod global;
mod local;
mod models;
mod neighbours;
mod random;
mod runner;
mod structure;
mod weights;
