//! How unlike two sites are in their attributes. The measures are those of R's `dist()`.

use crate::error::require;
use crate::neighbours::Graph;
use crate::runner::chunk_length;
use crate::simd::{LANES, Lanes, fold, vectorised};
use crate::{Result, Runner};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dissimilarity {
    Euclidean,
    /// The square of the Euclidean distance.
    Squared,
    Maximum,
    Manhattan,
    Canberra,
    Binary,
    Minkowski(f64),
}

impl Dissimilarity {
    /// Of two sites' values, pair by pair. Missing values are left out, and sums are scaled up to make up for them.
    pub fn between(self, pairs: impl ExactSizeIterator<Item = (f64, f64)>) -> f64 {
        use Dissimilarity::*;
        let (variables, mut present, mut counted, mut total) = (pairs.len() as f64, false, 0.0, 0.0);
        for (a, b) in pairs.filter(|(a, b)| !(a - b).is_nan()) {
            present = true;
            if matches!(self, Canberra | Binary) && a == 0.0 && b == 0.0 {
                continue;
            }
            let gap = (a - b).abs();
            counted += 1.0;
            total = match self {
                Euclidean | Squared => total + gap * gap,
                Maximum => gap.max(total),
                Manhattan => total + gap,
                Canberra => total + gap / (a.abs() + b.abs()),
                Binary => total + f64::from(u8::from(a == 0.0 || b == 0.0)),
                Minkowski(power) => total + gap.powf(power),
            };
        }
        if counted == 0.0 {
            return if present { 0.0 } else { f64::NAN };
        }
        let scaled = total / (counted / variables);
        match self {
            Euclidean => scaled.sqrt(),
            Squared | Manhattan | Canberra => scaled,
            Maximum => total,
            Binary => total / counted,
            Minkowski(power) => scaled.powf(1.0 / power),
        }
    }
}

/// A value of each variable for each site, variable by variable.
#[derive(Clone, Copy)]
pub struct Attributes<'a> {
    values: &'a [f64],
    sites: usize,
}

impl<'a> Attributes<'a> {
    pub fn new(values: &'a [f64], sites: usize) -> Result<Self> {
        require(sites > 0 && !values.is_empty() && values.len() % sites == 0, "The data do not fit the sites.")?;
        Ok(Attributes { values, sites })
    }

    pub fn sites(&self) -> usize {
        self.sites
    }

    pub fn variables(&self) -> usize {
        self.values.len() / self.sites
    }

    #[inline(always)]
    pub fn column(&self, variable: usize) -> &'a [f64] {
        &self.values[variable * self.sites..][..self.sites]
    }

    fn row(&self, site: usize) -> impl ExactSizeIterator<Item = f64> {
        self.values[site..].iter().step_by(self.sites).copied()
    }

    /// Writes the dissimilarity of the two ends of each link.
    pub fn link_costs(&self, graph: &Graph, measure: Dissimilarity, costs: &mut [f64], runner: &Runner) -> Result<()> {
        require(graph.sites() == self.sites && costs.len() == graph.link_count(), "The data do not fit the links.")?;
        let each = 10.0 * self.variables() as f64;
        let (work, chunk) = (each * costs.len() as f64, chunk_length(each));
        let fill = |_: &mut (), (index, costs): (usize, &mut [f64]), _: &crate::runner::Pulse| {
            let mut site = graph.source_of(index * chunk);
            for (link, cost) in (index * chunk..).zip(costs) {
                while graph.span(site).end <= link {
                    site += 1;
                }
                *cost = measure.between(self.row(site).zip(self.row(graph.targets()[link] as usize)));
            }
        };
        runner.for_each(work, costs.chunks_mut(chunk).enumerate(), || (), fill)
    }

    /// The sum of the dissimilarities of some sites from `centre`. No value may be missing.
    pub fn scatter(&self, sites: Range<usize>, centre: &[f64], measure: Dissimilarity) -> f64 {
        let (mut rest, same) = (sites, |total: f64| total);
        let bulk = match measure {
            Dissimilarity::Euclidean => self.scatter_by_lanes(&mut rest, centre, |sum, gap| sum + gap * gap, f64::sqrt),
            Dissimilarity::Manhattan => self.scatter_by_lanes(&mut rest, centre, |sum, gap| sum + gap.abs(), same),
            Dissimilarity::Maximum => self.scatter_by_lanes(
                &mut rest,
                centre,
                |most, gap| if gap.abs() > most { gap.abs() } else { most },
                same,
            ),
            _ => 0.0,
        };
        rest.fold(bulk, |sum, site| sum + measure.between(self.row(site).zip(centre.iter().copied())))
    }

    /// Takes whole blocks off the front of `sites`, and returns their part of the scatter.
    #[inline(always)]
    fn scatter_by_lanes(
        &self,
        sites: &mut Range<usize>,
        centre: &[f64],
        add: impl Fn(f64, f64) -> f64,
        finish: impl Fn(f64) -> f64,
    ) -> f64 {
        const BLOCK: usize = 2 * LANES;
        let blocks = (sites.start..sites.end - sites.len() % BLOCK).step_by(BLOCK);
        sites.start += blocks.len() * BLOCK;
        vectorised(
            #[inline(always)]
            || {
                let mut sums: Lanes = [0.0; LANES];
                for first in blocks {
                    let mut totals = [0.0; BLOCK];
                    for (variable, centre) in centre.iter().enumerate() {
                        let values = &self.values[variable * self.sites + first..][..BLOCK];
                        for lane in 0..BLOCK {
                            totals[lane] = add(totals[lane], values[lane] - centre);
                        }
                    }
                    for lane in 0..LANES {
                        sums[lane] += finish(totals[lane]) + finish(totals[lane + LANES]);
                    }
                }
                fold(sums)
            },
        )
    }
}
