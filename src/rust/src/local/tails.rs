//! Local p-values with no floor.

use crate::bridge::fields::Fields;
use crate::bridge::sexp::{named, vector};
use crate::bridge::{Result, choose, flat, key, run};
use extendr_api::prelude::*;
use spautocor_core::local::tails::{Effort, Neighbourhood, Tails, Term, Test, counted, neighbourhoods, sampled};
use spautocor_core::weights::Weights;

fn term(name: &str) -> Result<Term> {
    choose(name, &[("lag", Term::Value), ("squared", Term::SquaredDifference)])
}

/// `test` is R's `list(term, values, tested)`.
fn read_test<'a>(weights: &'a Weights<'a>, test: &'a Robj) -> Result<Test<'a>> {
    let test = Fields::of(test);
    Ok(Test {
        weights,
        term: term(test.text("term")?)?,
        values: test.doubles("values")?,
        tested: test.indices("tested")?,
    })
}

fn from_tails(tails: &[Tails]) -> Robj {
    named!(
        at_least = vector(tails.iter().map(|site| site.at_least)),
        at_most = vector(tails.iter().map(|site| site.at_most)),
        settled = vector(tails.iter().map(|site| i32::from(site.settled)))
    )
}

#[extendr]
fn local_tails_counted(weights: Robj, test: Robj, control: List) -> Robj {
    run(&control, |runner| Ok(from_tails(&counted(&read_test(&flat::weights(&weights)?, &test)?, runner)?)))
}

/// `plan` is R's `list(key, hits, draws)`.
#[extendr]
fn local_tails_sampled(weights: Robj, test: Robj, plan: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let (weights, plan) = (flat::weights(&weights)?, Fields::of(&plan));
        let effort = Effort { hits: plan.count("hits")?, draws: plan.count("draws")? };
        Ok(from_tails(&sampled(&read_test(&weights, &test)?, &key(plan.doubles("key")?), effort, runner)?))
    })
}

#[extendr]
fn local_neighbourhoods(weights: Robj, name: &str, values: &[f64], control: List) -> Robj {
    run(&control, |runner| {
        let found = neighbourhoods(&flat::weights(&weights)?, term(name)?, values, runner)?;
        let column = |field: fn(&Neighbourhood) -> f64| vector(found.iter().map(field));
        Ok(named!(
            statistic = column(|site| site.statistic),
            sum = column(|site| site.sum),
            squares = column(|site| site.squares),
            largest = column(|site| site.largest),
            own = column(|site| site.own)
        ))
    })
}

extendr_module! {
    mod tails;
    fn local_tails_counted;
    fn local_tails_sampled;
    fn local_neighbourhoods;
}
