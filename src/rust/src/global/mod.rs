//! Global statistics and their permutations.

mod lee;
mod screen;
pub mod similarity;
mod stencil;

use crate::bridge::geometry::points;
use crate::bridge::sexp::{View, doubles, filled, indices, named};
use crate::bridge::{Result, flat, key, reply, run};
use crate::global::similarity::with_similarity;
use extendr_api::prelude::*;
use spautocor_core::Runner;
use spautocor_core::global::joincount::{join_table, permute_classes};
use spautocor_core::global::permutation::{Draws, permute, shuffle_only};
use spautocor_core::global::similarity::{BivariateProduct, Product};
use spautocor_core::global::{cross_product, exact, point_pattern};
use spautocor_core::neighbours::polygon::Region;
use spautocor_core::variable::Standardiser;

/// Draws from R's `list(key, range)`, or from its integer permutations.
pub fn draws(source: &Robj) -> Draws<'_> {
    let source = View::of(source);
    let part = |index| source.items().nth(index).and_then(View::doubles).unwrap_or_default();
    match source.integers() {
        Some(permutations) => Draws::Given(indices(permutations)),
        None => Draws::Streams { key: key(part(0)), draws: part(1)[0] as u64..part(1)[1] as u64 },
    }
}

#[extendr]
fn standardise(values: &[f64]) -> Robj {
    reply(|| {
        let of = Standardiser::of(values);
        let (count, constant) = (of.count as f64, of.is_constant());
        let (z, ()) = filled(values.len(), |scores| {
            scores.copy_from_slice(values);
            of.apply(scores);
        });
        Ok(named!(
            z = z,
            mean = of.mean(),
            spread = of.spread(),
            kurtosis = of.kurtosis,
            count = count,
            constant = constant
        ))
    })
}

#[extendr]
fn sum_cross_product(weights: Robj, name: &str, values: &[f64], table: &[f64], control: List) -> Robj {
    run(&control, |runner| {
        let weights = flat::weights(&weights)?;
        with_similarity!(name, table, |similarity| cross_product(&weights, similarity, values, runner))
    })
}

/// For `"same class"`, `table` holds only the number of classes.
#[extendr]
fn permute_cross_product(
    weights: Robj,
    name: &str,
    values: &[f64],
    table: &[f64],
    source: Robj,
    control: List,
) -> Robj {
    run(&control, |runner| {
        let (weights, draws) = (flat::weights(&weights)?, draws(&source));
        let results: Result<_> = match name {
            "same class" => permute_classes(&weights, values, table[0] as usize, &draws, runner),
            "bivariate" => permute(&weights, &Product, &BivariateProduct::new(table).pairs(values), &draws, runner),
            _ => with_similarity!(name, table, |similarity| permute(&weights, similarity, values, &draws, runner)),
        };
        Ok(doubles(&results?))
    })
}

#[extendr]
fn enumerate_cross_product(
    weights: Robj,
    name: &str,
    values: &[f64],
    table: &[f64],
    classes: &[i32],
    count: usize,
    control: List,
) -> Robj {
    run(&control, |runner| {
        let weights = flat::weights(&weights)?;
        let results = with_similarity!(name, table, |similarity| {
            exact::enumerate(&weights, similarity, indices(classes), values, count, runner)
        });
        Ok(doubles(&results?))
    })
}

#[extendr]
fn count_joins(weights: Robj, classes: &[f64], class_count: usize) -> Robj {
    reply(|| Ok(doubles(&join_table(&flat::weights(&weights)?, classes, class_count)?)))
}

#[extendr]
fn only_shuffle(values: &[f64], words: &[f64], count: usize, control: List) -> Robj {
    run(&control, |runner: &Runner| shuffle_only(values, &key(words), count, runner))
}

/// The mean nearest-neighbour distance of each simulated pattern, and last of the points themselves.
#[extendr]
fn simulate_patterns(
    located: Robj,
    x: &[f64],
    y: &[f64],
    stretch: bool,
    words: &[f64],
    draws: &[f64],
    control: List,
) -> Robj {
    run(&control, |runner| {
        let (points, draws) = (points(&located)?, draws[0] as u64..draws[1] as u64);
        let mut means = point_pattern::simulate(&points, &Region::new(x, y), stretch, &key(words), draws, runner)?;
        means.push(point_pattern::mean_nearest_distance(&points, runner)?);
        Ok(doubles(&means))
    })
}

extendr_module! {
    mod global;
    fn standardise;
    fn sum_cross_product;
    fn permute_cross_product;
    fn enumerate_cross_product;
    fn count_joins;
    fn only_shuffle;
    fn simulate_patterns;
    use screen;
    use stencil;
    use lee;
}
