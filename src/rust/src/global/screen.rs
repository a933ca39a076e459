//! Many variables at once.

use crate::bridge::fields::Fields;
use crate::bridge::sexp::{doubles, named, vector};
use crate::bridge::{Result, flat, key, run};
use extendr_api::prelude::*;
use spautocor_core::global::screen::{Columns, Observed, Screen};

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
            draws if test.flag("ring")? => screen.rotate(&columns, &key(test.doubles("key")?), draws, runner)?,
            draws => screen.permute(&columns, &key(test.doubles("key")?), draws, runner)?,
        };
        let observed = screen.observe(&columns, runner)?;
        let part = |field: fn(&Observed) -> f64| vector(observed.iter().map(field));
        Ok(named!(
            cross = part(|column| column.ratio),
            skewness = part(|column| column.skewness),
            kurtosis = part(|column| column.kurtosis),
            sixth_moment = part(|column| column.sixth_moment),
            at_least = vector(counts.iter().map(|column| column[0])),
            at_most = vector(counts.iter().map(|column| column[1]))
        ))
    })
}

/// For each column, its ratio in every draw of a ring, and last the observed one.
#[extendr]
fn simulate_columns(weights: Robj, variables: Robj, test: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let (weights, columns, test) = (flat::weights(&weights)?, columns(Fields::of(&variables))?, Fields::of(&test));
        let screen = Screen::new(&weights, test.flag("geary")?, test.doubles("probes")?)?;
        Ok(doubles(&screen.simulate(&columns, &key(test.doubles("key")?), test.count("nsim")?, runner)?))
    })
}

extendr_module! {
    mod screen;
    fn screen_columns;
    fn simulate_columns;
}
