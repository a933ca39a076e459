//! Local statistics and their conditional permutations.

mod categories;
mod tails;
mod window;

use crate::bridge::fields::Fields;
use crate::bridge::sexp::{doubles, indices, named, vector};
use crate::bridge::{Result, flat, key, reply, run};
use crate::global::similarity::with_similarity;
use extendr_api::prelude::*;
use spautocor_core::local::heteroscedasticity::count_at_least;
use spautocor_core::local::permutation::{Plan, Source, permute};
use spautocor_core::local::scale_band::pair_sums;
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

/// R's `list(nsim, distinct, fix_self)`, with either its own `picks` or a `key` and whether the draws are `shared`.
fn read_plan(plan: Fields<'_>) -> Result<Plan<'_>> {
    let source = if plan.has("picks") {
        Source::Given(plan.indices("picks")?)
    } else if plan.flag("shared")? {
        Source::Shared(key(plan.doubles("key")?))
    } else {
        Source::Own(key(plan.doubles("key")?))
    };
    Ok(Plan { draws: plan.count("nsim")?, source, distinct: plan.flag("distinct")?, fix_self: plan.flag("fix_self")? })
}

#[extendr]
fn permute_locally(weights: Robj, name: &str, columns: &[f64], tested: &[i32], plan: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let plan = read_plan(Fields::of(&plan))?;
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

/// `plan` is R's `list(exponent, key, first, end)`, with the draws numbered from zero.
#[extendr]
fn losh_counts(weights: Robj, values: &[f64], plan: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let (weights, plan) = (flat::weights(&weights)?, Fields::of(&plan));
        let (key, draws) = (key(plan.doubles("key")?), plan.count("first")?..plan.count("end")?);
        let counts = count_at_least(&weights, values, plan.number("exponent")?, &key, draws, runner)?;
        Ok(vector(counts.into_iter().map(f64::from)))
    })
}

#[extendr]
fn local_pair_sums(weights: Robj, band: Robj, values: &[f64], control: List) -> Robj {
    run(&control, |runner| {
        let sums = pair_sums(&flat::weights(&weights)?, &flat::graph(&band)?, values, runner)?;
        Ok(named!(
            weight = vector(sums.iter().map(|sums| sums.weight)),
            value = vector(sums.iter().map(|sums| sums.value))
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
    fn losh_counts;
    fn local_pair_sums;
    use categories;
    use tails;
    use window;
}
