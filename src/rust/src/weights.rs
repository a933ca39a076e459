//! Weights: their lists, styles, constants and lags.

use crate::bridge::flat::{self, from_weights};
use crate::bridge::sexp::{View, doubles, filled, integers, named};
use crate::bridge::{Result, choose, reply, rows, run};
use crate::neighbours::islands;
use extendr_api::prelude::*;
use spautocor_core::weights::Weights;
use spautocor_core::weights::constants::constants;
use spautocor_core::weights::style::{Style, standardise};

#[extendr]
fn flatten_listw(nb: Robj, values: Robj) -> Robj {
    reply(|| {
        let graph = rows::flatten_neighbours(View::of(&nb))?;
        let values = rows::flatten_values(View::of(&values), &graph)?;
        Weights::new(graph.borrowed(), View::of(&values).doubles().unwrap_or_default())?;
        let (offsets, targets) = (integers(graph.offsets(), 0), integers(graph.targets(), 0));
        Ok(named!(offsets = offsets, targets = targets, values = values, islands = islands(&graph)))
    })
}

#[extendr]
fn flatten_values(graph: Robj, values: Robj) -> Robj {
    reply(|| rows::flatten_values(View::of(&values), &flat::graph(&graph)?))
}

/// Checks the weights, and gives the rows that have none.
#[extendr]
fn check_weights(weights: Robj) -> Robj {
    reply(|| Ok(islands(flat::weights(&weights)?.graph())))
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
        Ok(named!(values = doubles(&styled.values), rows = doubles(&styled.row_divisors), total = styled.total))
    })
}

#[extendr]
fn weight_sums(weights: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let sums = constants(&flat::weights(&weights)?, runner)?;
        Ok(named!(S0 = sums.s0, S1 = sums.s1, S2 = sums.s2, trace = sums.trace))
    })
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
    fn flatten_listw;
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
