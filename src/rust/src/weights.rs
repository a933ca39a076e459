//! Weights: their lists, styles, constants and lags.

use crate::bridge::flat::{self, from_weights};
use crate::bridge::sexp::{View, doubles, filled};
use crate::bridge::{Result, choose, reply, rows, run};
use extendr_api::prelude::*;
use spautocor_core::weights::constants::{Constants, constants};
use spautocor_core::weights::style::{Style, standardise};

#[extendr]
fn flatten_values(graph: Robj, values: Robj) -> Robj {
    reply(|| rows::flatten_values(View::of(&values), &flat::graph(&graph)?))
}

/// Checks the weights, and gives the rows that have none.
#[extendr]
fn check_weights(weights: Robj) -> Robj {
    reply(|| Ok(crate::neighbours::islands(flat::weights(&weights)?.graph())))
}

#[extendr]
fn value_rows(graph: Robj, values: &[f64]) -> Robj {
    reply(|| Ok(rows::value_rows(&flat::graph(&graph)?, values)))
}

pub fn style(name: &str) -> Result<Style> {
    use Style::*;
    choose(name, &[("B", Basic), ("W", Row), ("C", Global), ("U", Unit), ("S", Stabilising), ("minmax", MinMax)])
}

#[extendr]
fn style_weights(weights: Robj, name: &str) -> Robj {
    reply(|| {
        let styled = standardise(&flat::weights(&weights)?, style(name)?)?;
        Ok(list!(values = doubles(&styled.values), rows = doubles(&styled.row_divisors), total = styled.total))
    })
}

pub fn from_constants(sums: Constants) -> List {
    list!(S0 = sums.s0, S1 = sums.s1, S2 = sums.s2, trace = sums.trace)
}

#[extendr]
fn weight_sums(weights: Robj, control: List) -> Robj {
    run(&control, |runner| Ok(from_constants(constants(&flat::weights(&weights)?, runner)?)))
}

#[extendr]
fn weight_row_sums(weights: Robj) -> Robj {
    reply(|| Ok(doubles(&flat::weights(&weights)?.row_sums())))
}

#[extendr]
fn weight_asymmetry(weights: Robj) -> Robj {
    reply(|| Ok(flat::weights(&weights)?.asymmetry()))
}

#[extendr]
fn lag_columns(weights: Robj, columns: &[f64], control: List) -> Robj {
    run(&control, |runner| {
        let weights = flat::weights(&weights)?;
        let (lagged, outcome) = filled(columns.len(), |lagged| weights.lag(columns, lagged, runner));
        outcome.map(|()| lagged)
    })
}

#[extendr]
fn transpose_weights(weights: Robj) -> Robj {
    reply(|| Ok(from_weights(&flat::weights(&weights)?.transpose())))
}

#[extendr]
fn symmetrise_weights(weights: Robj, control: List) -> Robj {
    run(&control, |runner| Ok(from_weights(&flat::weights(&weights)?.symmetric_part(runner)?)))
}

extendr_module! {
    mod weights;
    fn flatten_values;
    fn check_weights;
    fn value_rows;
    fn style_weights;
    fn weight_sums;
    fn weight_row_sums;
    fn weight_asymmetry;
    fn lag_columns;
    fn transpose_weights;
    fn symmetrise_weights;
}
