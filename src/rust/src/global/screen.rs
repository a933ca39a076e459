//! Many variables at once.

use crate::bridge::fields::Fields;
use crate::bridge::sexp::{named, vector};
use crate::bridge::{Result, flat, key, run};
use extendr_api::prelude::*;
use spautocor_core::global::screen::{Columns, Screen};

/// A `dense` matrix, or the checked `starts`, `rows` and `values` of a sparse one.
fn columns(given: Fields<'_>) -> Result<Columns<'_>> {
    if given.has("dense") {
        return Ok(Columns::Dense(given.doubles("dense")?));
    }
    Ok(Columns::Sparse {
        starts: given.indices("starts")?,
        rows: given.indices("rows")?,
        values: given.doubles("values")?,
    })
}

/// The counts are empty without draws.
#[extendr]
fn screen_columns(weights: Robj, variables: Robj, test: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let (weights, columns, test) = (flat::weights(&weights)?, columns(Fields::of(&variables))?, Fields::of(&test));
        let screen = Screen::new(&weights, test.flag("geary")?, test.doubles("probes")?)?;
        let counts = match test.count("nsim")? {
            0 => Vec::new(),
            draws => screen.permute(&columns, &key(test.doubles("key")?), draws, runner)?,
        };
        let observed = screen.observe(&columns, runner)?;
        Ok(named!(
            cross = vector(observed.iter().map(|column| column[0])),
            kurtosis = vector(observed.iter().map(|column| column[1])),
            at_least = vector(counts.iter().map(|column| column[0])),
            at_most = vector(counts.iter().map(|column| column[1]))
        ))
    })
}

extendr_module! {
    mod screen;
    fn screen_columns;
}
