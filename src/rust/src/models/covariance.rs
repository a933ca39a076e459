//! Covariance matrices by distance, exact or by Vecchia's approximation.

use crate::bridge::fields::Fields;
use crate::bridge::geometry::points;
use crate::bridge::sexp::{filled, integers, named};
use crate::bridge::{Result, run};
use crate::structure::model::variogram_model;
use extendr_api::prelude::*;
use spautocor_core::models::conditioning::condition;
use spautocor_core::models::covariance::Factor;
use spautocor_core::models::dense::Exact;
use spautocor_core::models::vecchia::{Sets, Vecchia};
use spautocor_core::{Error, Runner};

/// The `order` counts from one, and the `neighbours` from zero.
#[extendr]
fn conditioning_sets(located: Robj, model: Robj, count: usize, control: List) -> Robj {
    run(&control, |runner| {
        let found = condition(&points(&located)?, &variogram_model(Fields::of(&model))?, count, runner)?;
        Ok(named!(order = integers(&found.order, 1), neighbours = integers(&found.neighbours, 0)))
    })
}

/// Multiplies columns by the factor of a covariance, or by its inverse. `sets` is NULL for the exact factor. The
/// result is NULL where the covariance is not positive definite.
fn transform(located: &Robj, model: &Robj, sets: &Robj, columns: &[f64], step: Step, runner: &Runner) -> Result<Robj> {
    let (points, model) = (points(located)?, variogram_model(Fields::of(model))?);
    if points.count() == 0 || columns.len() % points.count() != 0 {
        return Err(Error::Argument("The values do not fit the sites.".into()));
    }
    let apply = |factor: &dyn Factor| {
        let (result, outcome) = filled(columns.len(), |result| match step {
            Step::Whiten => factor.whiten(columns, result, runner),
            Step::Colour => factor.colour(columns, result, runner),
        });
        outcome.map(|()| named!(columns = result, log_determinant = factor.log_determinant()))
    };
    let found = if sets.is_null() {
        Exact::new(&points, &model, runner)?.map(|factor| apply(&factor))
    } else {
        let sets = Fields::of(sets);
        let sets = Sets { table: sets.indices("neighbours")?, width: sets.count("width")?, used: sets.count("used")? };
        Vecchia::new(&points, &model, sets, runner)?.map(|factor| apply(&factor))
    };
    found.unwrap_or_else(|| Ok(Robj::from(())))
}

#[derive(Clone, Copy)]
enum Step {
    Whiten,
    Colour,
}

#[extendr]
fn whiten_columns(located: Robj, model: Robj, sets: Robj, columns: &[f64], control: List) -> Robj {
    run(&control, |runner| transform(&located, &model, &sets, columns, Step::Whiten, runner))
}

#[extendr]
fn colour_columns(located: Robj, model: Robj, sets: Robj, columns: &[f64], control: List) -> Robj {
    run(&control, |runner| transform(&located, &model, &sets, columns, Step::Colour, runner))
}

extendr_module! {
    mod covariance;
    fn conditioning_sets;
    fn whiten_columns;
    fn colour_columns;
}
