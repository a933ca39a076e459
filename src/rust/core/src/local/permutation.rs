//! The conditional-permutation engine of every local test: a site keeps its value, and its neighbours' values are
//! drawn from those of the other sites.

use super::draws::{Picks, add_picked};
use super::shared::Table;
use super::sorted_draws::SortedDraws;
use super::tally::Tally;
use super::{Summary, observe};
use crate::error::require;
use crate::global::Similarity;
use crate::random::{Key, Stream};
use crate::runner::{Pulse, chunk_length};
use crate::simd::{Aligned, LANES, Lanes, vectorised};
use crate::weights::Weights;
use crate::{Result, Runner};
use std::ops::Range;
use std::sync::OnceLock;

/// Groups of draws between two tallies: at most this many, and fewer where the picks would outgrow the cache.
const MOST_GROUPS: usize = 128;
const PICK_ENTRIES: usize = 768;

pub enum Source<'a> {
    /// Site `i` draws from stream `i` of the key.
    Own(Key),
    Shared(Key),
    /// For each tested site and each of its neighbours, one pick for each draw, counting the other sites from zero.
    Given(&'a [u32]),
}

pub struct Plan<'a> {
    pub draws: usize,
    pub source: Source<'a>,
    /// No draw picks a site twice.
    pub distinct: bool,
    /// A site that is its own neighbour stays so in every draw.
    pub fix_self: bool,
}

/// A summary of the draws of each tested site. The values should be standardised: ties are judged on that scale.
pub fn permute<S: Similarity>(
    weights: &Weights,
    similarity: &S,
    columns: &[f64],
    tested: &[u32],
    plan: &Plan,
    runner: &Runner,
) -> Result<Vec<Summary>> {
    let (graph, sites) = (weights.graph(), weights.sites());
    require(sites > 1 && columns.len() % sites == 0, "A local test needs a value for each of two or more sites.")?;
    require(tested.iter().all(|&site| (site as usize) < sites), "A tested site does not exist.")?;
    let width = (0..sites).map(|site| graph.row(site).len()).max().unwrap_or(0).max(1);
    require(
        !plan.distinct || width < sites,
        "A region has more neighbours than there are other regions to draw. Set `no_repeat_in_row = FALSE`.",
    )?;
    let table = match &plan.source {
        Source::Shared(key) => Some(Table::new(key, columns, sites, width, plan.draws, plan.distinct)?),
        _ => None,
    };
    let mut link_starts = Vec::new();
    if let Source::Given(picks) = plan.source {
        link_starts.push(0);
        tested
            .iter()
            .for_each(|&site| link_starts.push(link_starts[link_starts.len() - 1] + graph.row(site as usize).len()));
        let valid = picks.len() == link_starts[tested.len()] * plan.draws
            && picks.iter().all(|&pick| (pick as usize) < sites - 1);
        require(valid, "The given draws do not fit the weights.")?;
    }

    let common = (0..=width).map(|_| OnceLock::new()).collect();
    let engine = Engine { weights, similarity, columns, plan, table, common };
    let work_each = (plan.draws * columns.len() / sites) as f64 * (1.0 + graph.mean_degree());
    let run = |scratch: &mut Scratch, turns: Range<usize>, pulse: &Pulse| {
        let test = |turn: usize| {
            engine.test(tested[turn] as usize, link_starts.get(turn).map_or(0, |&start| start), scratch, pulse)
        };
        turns.map(test).collect::<Vec<_>>()
    };
    Ok(runner
        .map_ranges(work_each * tested.len() as f64, tested.len(), chunk_length(work_each), Scratch::default, run)?
        .concat())
}

struct Engine<'a, S> {
    weights: &'a Weights<'a>,
    similarity: &'a S,
    columns: &'a [f64],
    plan: &'a Plan<'a>,
    table: Option<Table>,
    /// By the number of neighbours, for the first such row that asks.
    common: Vec<OnceLock<SortedDraws>>,
}

struct Scratch {
    picks: Picks,
    /// The site's weights, with zero for a fixed link to itself.
    row: Vec<f64>,
    sums: Box<Aligned<[Lanes; MOST_GROUPS]>>,
}

impl Default for Scratch {
    fn default() -> Self {
        Scratch { picks: Picks::default(), row: Vec::new(), sums: Box::new(Aligned([[0.0; LANES]; MOST_GROUPS])) }
    }
}

impl<S: Similarity> Engine<'_, S> {
    fn variables(&self) -> std::slice::Chunks<'_, f64> {
        self.columns.chunks(self.weights.sites())
    }

    /// Sets the weights of the drawn neighbours, and returns the part of the statistic that no draw changes.
    fn split_row(&self, site: usize, row: &mut Vec<f64>) -> f64 {
        row.clear();
        row.extend_from_slice(self.weights.row_values(site));
        let own = self.weights.graph().row(site).iter().position(|&other| other as usize == site && self.plan.fix_self);
        let Some(own_weight) = own.map(|link| std::mem::take(&mut row[link])) else { return 0.0 };
        self.variables().map(|column| own_weight * self.similarity.of(column[site], column[site])).sum()
    }

    fn test(&self, site: usize, first_link: usize, scratch: &mut Scratch, pulse: &Pulse) -> Summary {
        let Scratch { picks, row, sums } = scratch;
        let fixed = self.split_row(site, row);
        let (observed, size) = observe(self.weights, self.similarity, self.columns, site);
        let size = size + row.iter().map(|weight| weight.abs()).sum::<f64>();
        let common = if fixed == 0.0 { self.common_draws(site, row) } else { None };
        if let Some(summary) = common.and_then(|common| common.summary(row, observed, size)) {
            return summary;
        }
        let mut tally = Tally::new(observed, size);
        let (total, neighbours) = (self.plan.draws, row.len().max(1));
        let most = if self.table.is_some() {
            MOST_GROUPS
        } else {
            (PICK_ENTRIES / neighbours / 32 * 32).clamp(4, MOST_GROUPS)
        };
        let mut stream = None;
        for (step, first) in (0..total).step_by(most * LANES).enumerate() {
            if step % 64 == 63 && pulse.stopped() {
                break;
            }
            let draws = first..total.min(first + most * LANES);
            let groups = draws.len().div_ceil(LANES);
            let sums = &mut sums.0[..groups.next_multiple_of(4)];
            vectorised(
                #[inline(always)]
                || sums.fill([fixed; LANES]),
            );
            match (&self.table, &self.plan.source) {
                (Some(table), _) => self.add_shared(table, site, row, fixed, draws.clone(), sums),
                (None, Source::Given(given)) => {
                    let pick =
                        |draw: usize, link: usize| given[(first_link + link) * total + (first + draw).min(total - 1)];
                    picks.copy(groups, row.len(), site as u32, pick);
                    self.add_picked(site, row, picks.entries(groups * row.len()), sums);
                }
                (None, Source::Own(key) | Source::Shared(key)) => {
                    self.draw(
                        stream.get_or_insert_with(|| Stream::new(key, site as u64)),
                        site,
                        groups,
                        neighbours,
                        picks,
                    );
                    self.add_picked(site, row, picks.entries(groups * row.len()), sums);
                }
            }
            vectorised(
                #[inline(always)]
                || tally.add(&sums.as_flattened()[..draws.len()]),
            );
        }
        tally.summary()
    }

    /// A site that the table picks has draws of its own.
    fn common_draws(&self, site: usize, row: &[f64]) -> Option<&SortedDraws> {
        let table = self.table.as_ref().filter(|table| !S::USES_OWN_VALUE && !table.picks_site(site))?;
        Some(self.common[row.len()].get_or_init(|| {
            let mut sums = vec![[0.0; LANES]; self.plan.draws.div_ceil(LANES).next_multiple_of(4)];
            self.add_shared(table, site, row, 0.0, 0..self.plan.draws, &mut sums);
            SortedDraws::new(row, sums.as_flattened()[..self.plan.draws].to_vec())
        }))
    }

    fn draw(&self, stream: &mut Stream, site: usize, groups: usize, neighbours: usize, picks: &mut Picks) {
        let others = self.weights.sites() as u32 - 1;
        vectorised(
            #[inline(always)]
            || {
                picks.draw(stream, groups * neighbours, others, site as u32);
                if self.plan.distinct {
                    picks.make_distinct(stream, groups * neighbours, neighbours, others, site as u32);
                }
            },
        );
    }

    fn add_picked(&self, site: usize, row: &[f64], picks: &[Lanes<u32>], sums: &mut [Lanes]) {
        for column in self.variables() {
            // SAFETY: every pick is a site, and a column has a value for each.
            unsafe { add_picked(self.similarity, column, column[site], row, picks, sums) };
        }
    }

    fn add_shared(&self, table: &Table, site: usize, row: &[f64], fixed: f64, draws: Range<usize>, sums: &mut [Lanes]) {
        vectorised(
            #[inline(always)]
            || {
                for (variable, column) in self.variables().enumerate() {
                    table.add(self.similarity, variable, column[site], row, draws.start / LANES, sums);
                }
            },
        );
        for draw in table.draws_with(site, draws.clone()) {
            let other =
                |link| Some(table.pick(draw, link)).filter(|&pick| pick != site).unwrap_or(self.weights.sites() - 1);
            let terms = self.variables().flat_map(|column| {
                row.iter()
                    .enumerate()
                    .map(move |(link, weight)| weight * self.similarity.of(column[site], column[other(link)]))
            });
            sums.as_flattened_mut()[draw - draws.start] = terms.fold(fixed, |sum, term| sum + term);
        }
    }
}
