//! Sums over the pairs of cells of a raster, by Fourier transforms.

use crate::bridge::fields::Fields;
use crate::bridge::sexp::{View, doubles};
use crate::bridge::{Result, choose, key, run};
use extendr_api::prelude::*;
use spautocor_core::Runner;
use spautocor_core::neighbours::Metric;
use spautocor_core::structure::direction::Direction;
use spautocor_core::structure::raster::{Lattice, Term, lag_sums, ring_sums, shuffles};

/// A lattice from R's `list(columns, heights, east, north, metric, wraps, cells)`.
fn lattice(given: &Robj) -> Result<Lattice<'_>> {
    let fields = Fields::of(given);
    let metrics = [("planar", Metric::Planar), ("sphere", Metric::Sphere), ("ellipsoid", Metric::Ellipsoid)];
    Ok(Lattice {
        columns: fields.count("columns")?,
        heights: fields.doubles("heights")?,
        east: fields.number("east")?,
        north: fields.number("north")?,
        metric: choose(fields.text("metric")?, &metrics)?,
        wraps: fields.flag("wraps")?,
        cells: fields.indices("cells")?,
    })
}

/// Terms from R's `list(is_product, a, b)`, with the variables numbered from zero.
fn terms(given: &Robj) -> Result<Vec<Term>> {
    let (fields, kinds) = (Fields::of(given), View::of(given).field("is_product").and_then(View::logicals));
    let variables = fields.indices("a")?.iter().zip(fields.indices("b")?);
    let term = |(&is_product, (&a, &b)): (&i32, (&u32, &u32))| {
        (if is_product == 1 { Term::Product } else { Term::Differences })(a as usize, b as usize)
    };
    Ok(kinds.unwrap_or_default().iter().zip(variables).map(term).collect())
}

/// `rings` is R's `list(edges, alpha, beta, tol.hor, tol.ver)`.
fn by_ring(grid: &Robj, rings: &Robj, columns: &[f64], wanted: &Robj, runner: &Runner) -> Result<Robj> {
    let rings = Fields::of(rings);
    let (bearing, dip) = (rings.number("alpha")?, rings.number("beta")?);
    let direction = Direction::new(bearing, dip, rings.number("tol.hor")?, rings.number("tol.ver")?);
    Ok(doubles(&ring_sums(&lattice(grid)?, rings.doubles("edges")?, direction, columns, &terms(wanted)?, runner)?))
}

#[extendr]
fn sum_raster_rings(grid: Robj, rings: Robj, columns: &[f64], wanted: Robj, control: List) -> Robj {
    run(&control, |runner| by_ring(&grid, &rings, columns, &wanted, runner))
}

/// The same, where each variable is a shuffle of `values`. `draws` is R's `list(key, first, end)`.
#[extendr]
fn permute_raster_rings(grid: Robj, rings: Robj, values: &[f64], wanted: Robj, draws: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let draws = Fields::of(&draws);
        let columns =
            shuffles(values, &key(draws.doubles("key")?), draws.count("first")?..draws.count("end")?, runner)?;
        by_ring(&grid, &rings, &columns, &wanted, runner)
    })
}

#[extendr]
fn sum_raster_lags(grid: Robj, farthest: f64, columns: &[f64], wanted: Robj, control: List) -> Robj {
    run(&control, |runner| Ok(doubles(&lag_sums(&lattice(&grid)?, farthest, columns, &terms(&wanted)?, runner)?)))
}

extendr_module! {
    mod raster;
    fn sum_raster_rings;
    fn permute_raster_rings;
    fn sum_raster_lags;
}
