//! Determinants and solves for the regression models.

mod covariance;

use crate::bridge::fields::Fields;
use crate::bridge::geometry::points;
use crate::bridge::sexp::{doubles, filled, named, vector};
use crate::bridge::{Result, flat, reply, run};
use extendr_api::prelude::*;
use spautocor_core::Error;
use spautocor_core::models::autoregression::Autoregression;
use spautocor_core::models::{correlation, series, spectrum};
use spautocor_core::neighbours::LinkLimit;
use std::cell::RefCell;

/// R cannot see the size of a factorisation, so it empties the handle as soon as it is done with it.
type Handle = ExternalPtr<RefCell<Option<Autoregression>>>;

fn with_system<T>(handle: &Handle, body: impl FnOnce(&Autoregression) -> Result<T>) -> Result<T> {
    body(handle.borrow().as_ref().ok_or_else(|| Error::Argument("The factorisation has been released.".into()))?)
}

#[extendr]
fn open_system(weights: Robj, through_square: bool, most: usize, control: List) -> Robj {
    let limit = LinkLimit::new(most, "The factorisation fills in too much: use fewer neighbours");
    run(&control, |runner| {
        Ok(Handle::new(RefCell::new(Some(Autoregression::new(
            &flat::weights(&weights)?,
            through_square,
            limit,
            runner,
        )?))))
    })
}

#[extendr]
fn close_system(handle: Handle) {
    handle.take();
}

#[extendr]
fn system_range(handle: Handle, weights: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let weights = flat::weights(&weights)?;
        with_system(&handle, |system| Ok(doubles(&spectrum::valid_range(&weights, system.scaling(), runner)?)))
    })
}

#[extendr]
fn system_log_determinants(handle: Handle, rho: &[f64], ridge: &[f64], control: List) -> Robj {
    let points: Vec<_> = rho.iter().copied().zip(ridge.iter().copied()).collect();
    run(&control, |runner| with_system(&handle, |system| Ok(doubles(&system.log_determinants(&points, runner)?))))
}

/// Solves with `A` for the first columns and with `A'` for the second, from one factorisation.
#[extendr]
fn system_solve(handle: Handle, rho: f64, plain: &[f64], transposed: &[f64], control: List) -> Robj {
    run(&control, |runner| {
        with_system(&handle, |system| {
            let solver = system.at(rho)?;
            let solve = |columns: &[f64], transposed: bool| {
                let (solution, outcome) = filled(columns.len(), |solution| {
                    solution.copy_from_slice(columns);
                    solver.solve(solution, transposed, runner)
                });
                outcome.map(|()| solution)
            };
            Ok(named!(plain = solve(plain, false)?, transposed = solve(transposed, true)?))
        })
    })
}

/// The distances between all points, in the order of `dist()`.
#[extendr]
fn all_distances(located: Robj, control: List) -> Robj {
    run(&control, |runner| Ok(doubles(&points(&located)?.all_distances(runner)?)))
}

/// `values` and `correlations` each hold an `x` and a `y`. The correlations are NULL until they are known.
#[extendr]
fn correlation_sums(located: Robj, values: Robj, correlations: Robj, control: List) -> Robj {
    fn both(list: &Robj) -> Result<[&[f64]; 2]> {
        Ok([Fields::of(list).doubles("x")?, Fields::of(list).doubles("y")?])
    }
    run(&control, |runner| {
        let known = if correlations.is_null() { [&[0.0; correlation::CLASSES][..]; 2] } else { both(&correlations)? };
        let sums = correlation::pair_sums(&points(&located)?, both(&values)?, known, runner)?;
        let column = |kind: usize| vector(sums.classes.iter().map(|class| class[kind]));
        Ok(named!(pairs = column(0), x = column(1), y = column(2), row_products = sums.row_products))
    })
}

/// An upper bound on the size of every eigenvalue.
#[extendr]
fn spectral_radius(weights: Robj, control: List) -> Robj {
    run(&control, |runner| spectrum::radius_bound(&flat::weights(&weights)?, runner))
}

#[extendr]
fn random_signs(count: usize) -> Robj {
    reply(|| Ok(vector(series::random_signs(count))))
}

#[extendr]
fn accumulate_series(innovations: &[f64], length: usize, rho: f64) -> Robj {
    reply(|| {
        let (values, ()) = filled(innovations.len(), |values| {
            values.copy_from_slice(innovations);
            series::accumulate(values, length, rho);
        });
        Ok(values)
    })
}

extendr_module! {
    mod models;
    fn correlation_sums;
    fn spectral_radius;
    fn random_signs;
    fn accumulate_series;
    fn open_system;
    fn close_system;
    fn system_range;
    fn system_log_determinants;
    fn system_solve;
    fn all_distances;
    use covariance;
}
