//! Seeded property tests against brute force.

mod files;
mod global;
mod local;
mod models;
mod neighbours;
mod random;
mod rasters;
mod regions;
mod runner;
mod samples;
mod seeded;
mod structure;
mod weights;
