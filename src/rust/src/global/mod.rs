//! Global statistics and their permutations.

mod lee;
mod screen;
pub mod similarity;
mod stencil;

use crate::bridge::fields::Fields;
use crate::bridge::geometry::points;
use crate::bridge::sexp::{doubles, filled, named};
use crate::bridge::{Result, flat, key, reply, run};
use crate::global::similarity::{with_described_similarity, with_similarity};
use extendr_api::prelude::*;
use spautocor_core::Runner;
use spautocor_core::global::joincount::{join_table, permute_classes};
use spautocor_core::global::permutation::{Draws, permute, shuffle_only};
use spautocor_core::global::similarity::{BivariateProduct, Product};
use spautocor_core::global::{cross_product, exact, point_pattern, third_moment};
use spautocor_core::neighbours::polygon::Region;
use spautocor_core::random::Key;
use spautocor_core::variable::Standardiser;
use std::ops::Range;

/// Draws from R's `draw_in_parts()`: the `permutations` themselves, or a `key` and the streams from `first` to `end`.
/// With `ring_total`, those are some of so many draws of a ring.
pub fn draws(source: &Robj) -> Draws<'_> {
    read_draws(Fields::of(source)).expect("the draws were not made by draw_in_parts()")
}

fn read_draws(source: Fields<'_>) -> Result<Draws<'_>> {
    if source.has("permutations") {
        return Ok(Draws::Given(source.indices("permutations")?));
    }
    let (key, draws) = streams(source)?;
    if source.has("ring_total") {
        return Ok(Draws::Ring { key, draws, total: source.count("ring_total")? });
    }
    Ok(Draws::Streams { key, draws })
}

fn streams(source: Fields) -> Result<(Key, Range<u64>)> {
    Ok((key(source.doubles("key")?), source.count("first")? as u64..source.count("end")? as u64))
}

/// The two variables of a `"bivariate"` similarity.
fn bivariate(similarity: Fields<'_>) -> Result<BivariateProduct<'_>> {
    Ok(BivariateProduct { x: similarity.doubles("x")?, y: similarity.doubles("y")? })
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
fn sum_cross_product(weights: Robj, similarity: Robj, values: &[f64], control: List) -> Robj {
    run(&control, |runner| {
        let (weights, fields) = (flat::weights(&weights)?, Fields::of(&similarity));
        match fields.text("name")? {
            "bivariate" => cross_product(&weights, &bivariate(fields)?, values, runner),
            _ => with_described_similarity!(fields, |similarity| cross_product(&weights, similarity, values, runner)),
        }
    })
}

#[extendr]
fn permute_cross_product(weights: Robj, similarity: Robj, values: &[f64], source: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let (weights, fields, draws) = (flat::weights(&weights)?, Fields::of(&similarity), draws(&source));
        let results: Result<_> = match fields.text("name")? {
            "same class" => permute_classes(&weights, values, fields.count("classes")?, &draws, runner),
            "bivariate" => permute(&weights, &Product, &bivariate(fields)?.pairs(values), &draws, runner),
            _ => with_described_similarity!(fields, |similarity| permute(&weights, similarity, values, &draws, runner)),
        };
        Ok(doubles(&results?))
    })
}

/// `arrangements` has the `classes` of the sites, the `values` of the classes, and the `count` of arrangements.
#[extendr]
fn enumerate_cross_product(weights: Robj, similarity: Robj, arrangements: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let (weights, fields, given) = (flat::weights(&weights)?, Fields::of(&similarity), Fields::of(&arrangements));
        let (classes, values, count) = (given.indices("classes")?, given.doubles("values")?, given.count("count")?);
        let results = with_described_similarity!(fields, |similarity| {
            exact::enumerate(&weights, similarity, classes, values, count, runner)
        });
        Ok(doubles(&results?))
    })
}

#[extendr]
fn third_moment_sums(weights: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let sums = third_moment::link_sums(&flat::weights(&weights)?, runner)?;
        Ok(named!(
            total = sums.powers[0],
            squares = sums.powers[1],
            cubes = sums.powers[2],
            row_squares = sums.row_squares,
            row_cubes = sums.row_cubes,
            squares_by_row = sums.squares_by_row,
            between_rows = sums.between_rows,
            triangles = sums.triangles
        ))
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
fn simulate_patterns(located: Robj, window: Robj, stretch: bool, source: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let (points, window, (key, draws)) = (points(&located)?, Fields::of(&window), streams(Fields::of(&source))?);
        let region = Region::new(window.doubles("x")?, window.doubles("y")?);
        let mut means = point_pattern::simulate(&points, &region, stretch, &key, draws, runner)?;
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
    fn third_moment_sums;
    fn count_joins;
    fn only_shuffle;
    fn simulate_patterns;
    use screen;
    use stencil;
    use lee;
}
