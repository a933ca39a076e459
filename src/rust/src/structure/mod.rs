//! Sums over pairs of points, by ring or by cell of a variogram map. Rings come from R's `new_rings()`.

mod kriging;
pub mod model;
mod raster;

use crate::bridge::fields::Fields;
use crate::bridge::geometry::points;
use crate::bridge::sexp::{doubles, named, vector};
use crate::bridge::{Result, choose, run};
use crate::global::draws;
use extendr_api::prelude::*;
use spautocor_core::structure::Rings;
use spautocor_core::structure::direction::Direction;
use spautocor_core::structure::map::{Cells, map_sums};
use spautocor_core::structure::permutation::permuted_sums;
use spautocor_core::structure::variogram::{Request, Term, cloud, ring_sums};

fn rings(given: &Robj) -> Result<Rings<'_>> {
    let fields = Fields::of(given);
    let angle = |name| fields.list("direction")?.number(name);
    let direction = Direction::new(angle("alpha")?, angle("beta")?, angle("tol.hor")?, angle("tol.ver")?);
    Ok(Rings { edges: fields.doubles("edges")?, direction })
}

fn term(name: &str) -> Result<Term> {
    use Term::*;
    choose(name, &[("squared", Differences), ("root", RootDifference), ("relative", Relative), ("product", Product)])
}

fn requests(terms: &[String], a: &[i32], b: &[i32]) -> Result<Vec<Request>> {
    let request = |(name, (&a, &b)): (&String, (&i32, &i32))| {
        Ok(Request { term: term(name)?, a: a as usize - 1, b: b as usize - 1 })
    };
    terms.iter().zip(a.iter().zip(b)).map(request).collect()
}

#[extendr]
fn sum_rings(
    located: Robj,
    given: Robj,
    columns: &[f64],
    terms: Vec<String>,
    a: &[i32],
    b: &[i32],
    control: List,
) -> Robj {
    run(&control, |runner| {
        Ok(doubles(&ring_sums(&points(&located)?, &rings(&given)?, columns, &requests(&terms, a, b)?, runner)?))
    })
}

#[extendr]
fn list_pairs(located: Robj, given: Robj, columns: &[f64], name: &str, a: usize, b: usize, control: List) -> Robj {
    run(&control, |runner| {
        let request = Request { term: term(name)?, a: a - 1, b: b - 1 };
        let pairs = cloud(&points(&located)?, &rings(&given)?, columns, &request, runner)?;
        Ok(named!(
            left = vector(pairs.iter().map(|pair| pair.0 as i32 + 1)),
            right = vector(pairs.iter().map(|pair| pair.1 as i32 + 1)),
            dist = vector(pairs.iter().map(|pair| pair.2)),
            term = vector(pairs.iter().map(|pair| pair.3))
        ))
    })
}

#[extendr]
fn permute_rings(located: Robj, given: Robj, name: &str, values: &[f64], source: Robj, control: List) -> Robj {
    run(&control, |runner| {
        Ok(doubles(&permuted_sums(&points(&located)?, &rings(&given)?, term(name)?, values, &draws(&source), runner)?))
    })
}

/// `grid` is R's `list(cutoff, width, side)`.
#[extendr]
fn sum_map_cells(located: Robj, grid: Robj, columns: &[f64], name: &str, a: usize, b: usize, control: List) -> Robj {
    run(&control, |runner| {
        let (grid, request) = (Fields::of(&grid), Request { term: term(name)?, a: a - 1, b: b - 1 });
        let cells = Cells { cutoff: grid.number("cutoff")?, width: grid.number("width")?, side: grid.count("side")? };
        let sums = map_sums(&points(&located)?, cells, columns, &request, runner)?;
        Ok(named!(np = vector(sums.chunks(2).map(|cell| cell[0])), sums = vector(sums.chunks(2).map(|cell| cell[1]))))
    })
}

extendr_module! {
    mod structure;
    fn sum_rings;
    fn list_pairs;
    fn permute_rings;
    fn sum_map_cells;
    use kriging;
    use raster;
}
