//! Local indicators for categorical data (Boots 2003). The *composition* of a site's window is how many of its members
//! share the site's class, and its *configuration* is how those members are joined.

mod window;

use crate::error::require;
use crate::random::{Key, Stream};
use crate::runner::{Pulse, chunk_length};
use crate::weights::Weights;
use crate::weights::style::Style;
use crate::{Result, Runner};
use window::{Joins, Window, chi_squared};

/// The statistics that are ranked among their draws: five of composition, then four of configuration.
pub const RANKED: [&str; 9] = ["like", "whole_like", "chi_BW", "chi_K", "joins", "jcm_chi", "z_BB", "z_WW", "z_BW"];

pub enum Source<'a> {
    /// Site `i` draws from stream `i` of the key.
    Key(Key),
    /// For each tested site, its picks among the other sites and then those among its own neighbours. Both give each
    /// neighbour one pick for each draw.
    Given(&'a [u32]),
}

pub struct Plan<'a> {
    pub draws: usize,
    pub source: Source<'a>,
    /// No draw picks a site twice.
    pub distinct: bool,
    /// Composition sums the weights of like neighbours, and does not count them.
    pub weighted: bool,
    /// How each window's weights are standardised again.
    pub style: Style,
    pub adjust_size: bool,
}

/// Where a statistic stands among its draws.
#[derive(Debug, Clone, Copy, Default)]
pub struct Standing {
    pub observed: f64,
    pub below: u32,
    pub tied: u32,
    pub missing: u32,
}

impl Standing {
    fn add(&mut self, draw: f64) {
        let tied = draw == self.observed || (draw - self.observed).abs() < 1e-11 * (1.0 + self.observed.abs());
        self.tied += u32::from(tied);
        self.below += u32::from(!tied && draw < self.observed);
        self.missing += u32::from(draw.is_nan());
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Indicators {
    /// In the order of [`RANKED`].
    pub standings: [Standing; 9],
    /// The members of the window, or one plus the sum of the site's weights.
    pub size: f64,
    /// Within the site's class, within the rest, and between the two.
    pub joins: [f64; 3],
    pub central_joins: f64,
    pub all_alike: bool,
    pub lacks_variance: bool,
    pub as_expected: bool,
}

/// Classes are numbered from zero. Each tested site needs a neighbour, and must not be its own.
pub fn indicators(
    weights: &Weights,
    classes: &[u32],
    tested: &[u32],
    plan: &Plan,
    runner: &Runner,
) -> Result<Vec<Indicators>> {
    let (graph, sites) = (weights.graph(), weights.sites());
    require(classes.len() == sites && classes.iter().all(|&class| class < 1 << 16), "A site has no valid class.")?;
    let testable = |&site: &u32| (site as usize) < sites && !graph.row(site as usize).contains(&site);
    require(tested.iter().all(testable), "A tested site does not exist, or is its own neighbour.")?;
    let mut shares = vec![0.0; classes.iter().max().map_or(0, |&last| last as usize + 1)];
    classes.iter().for_each(|&class| shares[class as usize] += 1.0);
    shares.iter_mut().for_each(|count| *count /= sites as f64);
    let mut starts = vec![0];
    for &site in tested {
        starts.push(starts[starts.len() - 1] + 2 * plan.draws * graph.row(site as usize).len());
    }
    if let Source::Given(picks) = plan.source {
        require(picks.len() == starts[tested.len()], "The given draws do not fit the weights.")?;
    }
    let map = Map { weights, classes, shares, plan };
    let each = (plan.draws as f64 + 30.0) * (3.0 + graph.mean_degree()).powi(2);
    let work = each * tested.len() as f64;
    let parts =
        runner.map_ranges(work, tested.len(), chunk_length(each), Scratch::default, |scratch, turns, pulse| {
            turns.map(|turn| map.test(tested[turn] as usize, starts[turn], scratch, pulse)).collect::<Result<Vec<_>>>()
        })?;
    Ok(parts.into_iter().collect::<Result<Vec<_>>>()?.concat())
}

struct Map<'a> {
    weights: &'a Weights<'a>,
    classes: &'a [u32],
    /// Each class's share of the map.
    shares: Vec<f64>,
    plan: &'a Plan<'a>,
}

#[derive(Default)]
struct Scratch {
    picks: Vec<u32>,
    marks: Vec<bool>,
    class_counts: Vec<f64>,
}

impl Map<'_> {
    fn test(&self, site: usize, start: usize, scratch: &mut Scratch, pulse: &Pulse) -> Result<Indicators> {
        let (plan, neighbours) = (self.plan, self.weights.graph().row(site));
        let window = Window::new(self.weights, site, plan.style, plan.adjust_size)?;
        let is_like = |other: u32| f64::from(self.classes[other as usize] == self.classes[site]);
        let mut like: Vec<f64> = window.members.iter().map(|&member| is_like(member)).collect();
        let size =
            1.0 + if plan.weighted { self.weights.row_values(site).iter().sum() } else { neighbours.len() as f64 };
        scratch.class_counts.resize(self.shares.len(), 0.0);
        let joins = window.joins(&like);
        let observed = ranked(self.composition(site, size, neighbours, &mut scratch.class_counts), &joins);
        let mut found = Indicators {
            standings: observed.map(|observed| Standing { observed, ..Standing::default() }),
            size,
            joins: joins.counts,
            central_joins: window.central_joins(&like),
            all_alike: !like.contains(&0.0),
            lacks_variance: joins.lacks_variance,
            as_expected: joins.as_expected,
        };
        let mut stream = None;
        let mut pick = |scratch: &mut Scratch, first: usize, bound: usize| match &plan.source {
            Source::Given(given) => {
                scratch.picks.clear();
                scratch.picks.extend((0..neighbours.len()).map(|link| given[start + first + link * plan.draws]));
            }
            Source::Key(key) => {
                let stream = stream.get_or_insert_with(|| Stream::new(key, site as u64));
                scratch.draw(stream, neighbours.len(), bound, plan.distinct);
            }
        };
        for draw in (0..plan.draws).take_while(|draw| draw % 256 != 255 || !pulse.stopped()) {
            pick(scratch, draw, self.classes.len() - 1);
            scratch.picks.iter_mut().for_each(|pick| *pick += u32::from(*pick as usize >= site));
            let composition = self.composition(site, size, &scratch.picks, &mut scratch.class_counts);
            pick(scratch, neighbours.len() * plan.draws + draw, neighbours.len());
            for (link, &pick) in scratch.picks.iter().enumerate() {
                like[link + usize::from(link >= window.centre)] = is_like(neighbours[pick as usize]);
            }
            let drawn = ranked(composition, &window.joins(&like));
            found.standings.iter_mut().zip(drawn).for_each(|(standing, draw)| standing.add(draw));
        }
        Ok(found)
    }

    /// The first five of [`RANKED`], with `others` in the place of the site's neighbours.
    fn composition(&self, site: usize, size: f64, others: &[u32], class_counts: &mut [f64]) -> [f64; 5] {
        let own = self.classes[site] as usize;
        class_counts.fill(0.0);
        class_counts[own] = 1.0;
        let mut joins = 0.0;
        for (&other, weight) in others.iter().zip(self.weights.row_values(site)) {
            let class = self.classes[other as usize] as usize;
            class_counts[class] += 1.0;
            joins += weight * f64::from(class == own);
        }
        let (like, share) = (if self.plan.weighted { 1.0 + joins } else { class_counts[own] }, self.shares[own]);
        let two_classes = chi_squared([(like, size * share), (size - like, size * (1.0 - share))].into_iter());
        let all_classes =
            chi_squared(class_counts.iter().zip(&self.shares).map(|(&count, share)| (count, size * share)));
        [like, (like + 1e-7).floor(), two_classes, all_classes, joins]
    }
}

fn ranked(composition: [f64; 5], joins: &Joins) -> [f64; 9] {
    let ([a, b, c, d, e], [within, rest, between]) = (composition, joins.deviates);
    [a, b, c, d, e, joins.chi_squared, within, rest, between]
}

impl Scratch {
    fn draw(&mut self, stream: &mut Stream, count: usize, bound: usize, distinct: bool) {
        self.marks.resize(self.marks.len().max(bound), false);
        self.picks.clear();
        while self.picks.len() < count {
            let pick = stream.below(bound as u32);
            if !(distinct && std::mem::replace(&mut self.marks[pick as usize], true)) {
                self.picks.push(pick);
            }
        }
        if distinct {
            self.picks.iter().for_each(|&pick| self.marks[pick as usize] = false);
        }
    }
}
