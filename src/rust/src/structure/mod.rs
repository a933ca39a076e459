//! Sums over pairs of points, by ring. `rings` is R's `list(edges, c(alpha, beta, tol.hor, tol.ver))`.

mod raster;

use crate::bridge::geometry::points;
use crate::bridge::sexp::{View, doubles, named, vector};
use crate::bridge::{Result, choose, run};
use crate::global::draws;
use extendr_api::prelude::*;
use spautocor_core::global::similarity::{Product, RelativeDifference, RootDifference, SquaredDifference};
use spautocor_core::structure::Rings;
use spautocor_core::structure::direction::Direction;
use spautocor_core::structure::permutation::permuted_sums;
use spautocor_core::structure::variogram::{Request, Term, cloud, ring_sums};

fn rings(given: &Robj) -> Rings<'_> {
    let part = |index| View::of(given).items().nth(index).and_then(View::doubles).unwrap_or_default();
    Rings { edges: part(0), direction: Direction::new(part(1)[0], part(1)[1], part(1)[2], part(1)[3]) }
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
        Ok(doubles(&ring_sums(&points(&located)?, &rings(&given), columns, &requests(&terms, a, b)?, runner)?))
    })
}

#[extendr]
fn list_pairs(located: Robj, given: Robj, columns: &[f64], name: &str, a: usize, b: usize, control: List) -> Robj {
    run(&control, |runner| {
        let request = Request { term: term(name)?, a: a - 1, b: b - 1 };
        let pairs = cloud(&points(&located)?, &rings(&given), columns, &request, runner)?;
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
        let (points, rings, draws) = (points(&located)?, rings(&given), draws(&source));
        Ok(doubles(&match term(name)? {
            Term::Product => permuted_sums(&points, &rings, &Product, values, &draws, runner),
            Term::RootDifference => permuted_sums(&points, &rings, &RootDifference, values, &draws, runner),
            Term::Differences => permuted_sums(&points, &rings, &SquaredDifference, values, &draws, runner),
            Term::Relative => permuted_sums(&points, &rings, &RelativeDifference, values, &draws, runner),
        }?))
    })
}

extendr_module! {
    mod structure;
    fn sum_rings;
    fn list_pairs;
    fn permute_rings;
    use raster;
}
