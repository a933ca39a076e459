//! Tail probabilities of a site's statistic under conditional permutation, with no floor. The site keeps its value,
//! and its neighbours' values are drawn without replacement from those of the other sites.
//!
//! [`counted`] settles the sites whose arrangements can be counted, and [`sampled`] estimates the rest.

mod convolution;
mod enumeration;
mod pool;
mod row;
mod sampling;
mod subset_sums;
mod tilting;

pub use sampling::Effort;

use crate::error::require;
use crate::memory::try_filled;
use crate::random::{Key, Stream};
use crate::runner::{Pulse, chunk_length};
use crate::weights::Weights;
use crate::{Result, Runner};
use pool::Pool;
use row::Row;

/// What a neighbour's value adds to the statistic, before it is weighted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Term {
    Value,
    SquaredDifference,
}

impl Term {
    #[inline(always)]
    fn of(self, own: f64, other: f64) -> f64 {
        match self {
            Term::Value => other,
            Term::SquaredDifference => (own - other) * (own - other),
        }
    }
}

/// The chances of a statistic at or above, and at or below, the observed one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tails {
    pub at_least: f64,
    pub at_most: f64,
    /// If not, the smaller tail is only an upper limit, which more draws would lower.
    pub settled: bool,
}

impl Tails {
    const UNKNOWN: Tails = Tails { at_least: 1.0, at_most: 1.0, settled: false };
}

/// The map and the sites to test. Links from a site to itself take no part.
#[derive(Clone, Copy)]
pub struct Test<'a> {
    pub weights: &'a Weights<'a>,
    pub term: Term,
    pub values: &'a [f64],
    pub tested: &'a [u32],
}

impl Test<'_> {
    fn pool(&self) -> Result<Pool> {
        let sites = self.weights.sites();
        require(sites > 1 && self.values.len() == sites, "A local test needs a value for each of two or more sites.")?;
        require(self.values.iter().all(|value| value.is_finite()), "A local test needs finite values.")?;
        require(self.tested.iter().all(|&site| (site as usize) < sites), "A tested site does not exist.")?;
        Pool::new(self.values)
    }

    /// Visits the row of each tested site with its slot of `results`. A link costs about `link_work` steps.
    fn for_each_row<T: Send, S: Default>(
        &self,
        pool: &Pool,
        results: &mut [T],
        link_work: f64,
        runner: &Runner,
        visit: impl Fn(&Row, &mut T, &mut S, &Pulse) + Sync,
    ) -> Result<()> {
        let each = link_work * (1.0 + self.weights.graph().mean_degree());
        let chunk = chunk_length(each);
        let tasks = self.tested.chunks(chunk).zip(results.chunks_mut(chunk));
        let work = each * self.tested.len() as f64;
        runner.for_each(work, tasks, <(Row, S)>::default, |(row, scratch), (sites, results), pulse| {
            for (&site, result) in sites.iter().zip(results) {
                row.read(self, pool, site as usize);
                visit(row, result, scratch, pulse);
            }
        })
    }
}

/// The arrangements that may be listed, over the whole map.
const LISTED: f64 = 2e7;

/// The tails that need no draws. The other sites are left unsettled.
pub fn counted(test: &Test, runner: &Runner) -> Result<Vec<Tails>> {
    let pool = test.pool()?;
    let mut tails = try_filled(Tails::UNKNOWN, test.tested.len(), "the local tests")?;
    let most = LISTED / pool.len() as f64;
    if most >= (pool.len() - 1) as f64 {
        test.for_each_row(&pool, &mut tails, most, runner, |row, tails, _: &mut (), _| {
            *tails = enumeration::tails(row, &pool, most).unwrap_or(Tails::UNKNOWN);
        })?;
    }
    if test.term == Term::Value {
        convolution::settle(test, &pool, &mut tails, runner)?;
    }
    Ok(tails)
}

/// Tails from random draws. Site `i` draws from stream `i` of the key, whichever other sites are tested.
pub fn sampled(test: &Test, key: &Key, effort: Effort, runner: &Runner) -> Result<Vec<Tails>> {
    let pool = test.pool()?;
    let mut tails = try_filled(Tails::UNKNOWN, test.tested.len(), "the local tests")?;
    test.for_each_row(&pool, &mut tails, effort.draws as f64 / 2.0, runner, |row, tails, scratch, pulse| {
        *tails = sampling::tails(row, &pool, &mut Stream::new(key, row.site as u64), effort, scratch, pulse);
    })?;
    Ok(tails)
}

/// A site's links to other sites, summed.
#[derive(Debug, Clone, Copy, Default)]
pub struct Neighbourhood {
    pub statistic: f64,
    pub sum: f64,
    pub squares: f64,
    pub largest: f64,
    /// The weight of the link to itself, which the other sums leave out.
    pub own: f64,
}

pub fn neighbourhoods(weights: &Weights, term: Term, values: &[f64], runner: &Runner) -> Result<Vec<Neighbourhood>> {
    require(values.len() == weights.sites(), "A local test needs a value for each site.")?;
    let of_site = |site: usize| {
        let mut found = Neighbourhood::default();
        for (other, weight) in weights.row(site) {
            if other == site {
                found.own = weight;
                continue;
            }
            found.statistic += weight * term.of(values[site], values[other]);
            found.sum += weight;
            found.squares += weight * weight;
            found.largest = found.largest.max(weight);
        }
        found
    };
    Ok(weights.map_rows(3.0, runner, |sites| sites.map(of_site).collect::<Vec<_>>())?.concat())
}
