//! Many variables at once.

use crate::bridge::sexp::{View, doubles, named};
use crate::bridge::{flat, key, run};
use extendr_api::prelude::*;
use spautocor_core::Error;
use spautocor_core::global::screen::{Columns, Screen};

/// `columns` is a double matrix, or a checked `list(p, i, x)`. The counts are empty without draws.
#[extendr]
fn screen_columns(
    weights: Robj,
    columns: Robj,
    geary: bool,
    probes: &[f64],
    words: &[f64],
    draws: usize,
    control: List,
) -> Robj {
    run(&control, |runner| {
        let parts: Vec<View> = View::of(&columns).items().collect();
        let part = |index: usize| Some(crate::bridge::sexp::indices(parts.get(index)?.integers()?));
        let sparse = || Some(Columns::Sparse { starts: part(0)?, rows: part(1)?, values: parts.get(2)?.doubles()? });
        let columns = View::of(&columns).doubles().map(Columns::Dense).or_else(sparse);
        let columns = columns.ok_or_else(|| Error::Argument("The variables are not numeric.".into()))?;
        let weights = flat::weights(&weights)?;
        let screen = Screen::new(&weights, geary, probes)?;
        let counts = if draws > 0 { screen.permute(&columns, &key(words), draws, runner)? } else { Vec::new() };
        Ok(named!(
            observed = doubles(screen.observe(&columns, runner)?.as_flattened()),
            counts = doubles(counts.as_flattened())
        ))
    })
}

extendr_module! {
    mod screen;
    fn screen_columns;
}
