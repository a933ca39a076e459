//! Local statistics and their conditional permutations.

mod window;

use crate::bridge::sexp::{View, doubles, indices, named, vector};
use crate::bridge::{flat, key, reply, run};
use crate::global::similarity::with_similarity;
use extendr_api::prelude::*;
use spautocor_core::local::permutation::{Plan, Source, permute};
use spautocor_core::local::{Summary, row_totals, statistics};

#[extendr]
fn local_statistics(weights: Robj, name: &str, columns: &[f64], control: List) -> Robj {
    run(&control, |runner| {
        let weights = flat::weights(&weights)?;
        Ok(doubles(&with_similarity!(name, |similarity| statistics(&weights, similarity, columns, runner))?))
    })
}

#[extendr]
fn local_row_totals(weights: Robj) -> Robj {
    reply(|| {
        let (sums, squares, loops) = row_totals(&flat::weights(&weights)?);
        Ok(named!(
            sum = doubles(&sums),
            squares = doubles(&squares),
            own = loops.into_iter().map(Rbool::from).collect::<Logicals>()
        ))
    })
}

/// `plan` is R's `list(nsim, shared, distinct, fix_self, source)`; the source is a key, or integer picks.
#[extendr]
fn permute_locally(weights: Robj, name: &str, columns: &[f64], tested: &[i32], plan: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let parts: Vec<View> = View::of(&plan).items().collect();
        let number = |index: usize| parts[index].numbers().map_or(0.0, |numbers| numbers[0]);
        let source = match parts[4].doubles() {
            Some(words) if number(1) == 1.0 => Source::Shared(key(words)),
            Some(words) => Source::Own(key(words)),
            None => Source::Given(indices(parts[4].integers().unwrap_or_default())),
        };
        let plan = Plan { draws: number(0) as usize, source, distinct: number(2) == 1.0, fix_self: number(3) == 1.0 };
        let weights = flat::weights(&weights)?;
        let found = with_similarity!(name, |similarity| permute(
            &weights,
            similarity,
            columns,
            indices(tested),
            &plan,
            runner
        ))?;
        let column = |field: fn(&Summary) -> f64| vector(found.iter().map(field));
        Ok(named!(
            mean = column(|site| site.mean),
            variance = column(|site| site.variance),
            skewness = column(|site| site.skewness),
            kurtosis = column(|site| site.kurtosis),
            at_least = column(|site| site.at_least),
            at_most = column(|site| site.at_most)
        ))
    })
}

#[extendr]
fn median_of(values: &[f64]) -> f64 {
    spautocor_core::variable::median(values)
}

extendr_module! {
    mod local;
    fn median_of;
    fn local_statistics;
    fn local_row_totals;
    fn permute_locally;
    use window;
}
