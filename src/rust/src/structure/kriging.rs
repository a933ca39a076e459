//! Kriging. `observed` is R's `list(values, design, has_intercept, model)`, and `wanted` is `list(design, block, folds)`.

use super::model::variogram_model;
use crate::bridge::fields::Fields;
use crate::bridge::geometry::points;
use crate::bridge::sexp::{named, vector};
use crate::bridge::{Result, run};
use extendr_api::prelude::*;
use spautocor_core::neighbours::Points;
use spautocor_core::simd::Groups;
use spautocor_core::structure::kriging::global::System;
use spautocor_core::structure::kriging::local::{self, Neighbourhood};
use spautocor_core::structure::kriging::{Block, Observations, Prediction, Targets};
use spautocor_core::structure::model::Model;

fn observations<'a>(points: &'a Points, model: &'a Model, fields: Fields<'a>) -> Result<Observations<'a>> {
    let (values, design) = (fields.doubles("values")?, fields.doubles("design")?);
    Ok(Observations { points, values, design, has_intercept: fields.flag("has_intercept")?, model })
}

fn targets<'a>(points: &'a Points, fields: Fields<'a>) -> Result<Targets<'a>> {
    let block = || {
        let block = fields.list("block")?;
        Ok(Block { steps: block.doubles("steps")?.as_groups().0, weights: block.doubles("weights")? })
    };
    let block = fields.has("block").then(block).transpose()?;
    Ok(Targets { points, design: fields.doubles("design")?, block, left_out: fields.has("folds") })
}

/// The `mean` and `variance` of each target, and its `outcome`: a place in R's `kriging_outcomes`.
fn columns(predictions: &[Prediction]) -> Robj {
    let parts = |prediction: &Prediction| match *prediction {
        Prediction::Found { mean, variance } => (mean, variance, 1),
        Prediction::TooFewNeighbours => (f64::NAN, f64::NAN, 2),
        Prediction::TooManyNeighbours => (f64::NAN, f64::NAN, 3),
        Prediction::UnknownTrend => (f64::NAN, f64::NAN, 4),
        Prediction::Singular => (f64::NAN, f64::NAN, 5),
    };
    named!(
        mean = vector(predictions.iter().map(|prediction| parts(prediction).0)),
        variance = vector(predictions.iter().map(|prediction| parts(prediction).1)),
        outcome = vector(predictions.iter().map(|prediction| parts(prediction).2))
    )
}

#[extendr]
fn krige_globally(sites: Robj, observed: Robj, places: Robj, wanted: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let (sites, places, observed) = (points(&sites)?, points(&places)?, Fields::of(&observed));
        let model = variogram_model(observed.list("model")?)?;
        Ok(columns(&match System::new(&observations(&sites, &model, observed)?, runner)? {
            Some(system) => system.predict(&targets(&places, Fields::of(&wanted))?, runner)?,
            None => vec![Prediction::Singular; places.count()],
        }))
    })
}

/// The sites lie fold by fold, and `ends` closes each fold.
#[extendr]
fn krige_left_out(sites: Robj, observed: Robj, ends: &[i32], control: List) -> Robj {
    run(&control, |runner| {
        let (sites, observed) = (points(&sites)?, Fields::of(&observed));
        let model = variogram_model(observed.list("model")?)?;
        Ok(columns(&match System::new(&observations(&sites, &model, observed)?, runner)? {
            Some(system) => system.cross_validate(crate::bridge::sexp::indices(ends), runner)?,
            None => vec![Prediction::Singular; sites.count()],
        }))
    })
}

/// `near` is `list(nmax, nmin, maxdist)`. For cross-validation, `observed` and `wanted` both have `folds`.
#[extendr]
fn krige_locally(sites: Robj, observed: Robj, places: Robj, wanted: Robj, near: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let (sites, places) = (points(&sites)?, points(&places)?);
        let (observed, wanted, near) = (Fields::of(&observed), Fields::of(&wanted), Fields::of(&near));
        let model = variogram_model(observed.list("model")?)?;
        let folds =
            if wanted.has("folds") { Some((observed.indices("folds")?, wanted.indices("folds")?)) } else { None };
        let neighbourhood = Neighbourhood {
            most: near.count("nmax")?,
            fewest: near.count("nmin")?,
            radius: near.number("maxdist")?,
            folds,
        };
        let (observations, targets) = (observations(&sites, &model, observed)?, targets(&places, wanted)?);
        Ok(columns(&local::predict(&observations, &targets, &neighbourhood, runner)?))
    })
}

extendr_module! {
    mod kriging;
    fn krige_globally;
    fn krige_left_out;
    fn krige_locally;
}
