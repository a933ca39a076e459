//! A site with its neighbours, as a small map of its own, and the join counts on it.

use crate::neighbours::Graph;
use crate::weights::Weights;
use crate::weights::constants::constants;
use crate::weights::style::{Style, standardise};
use crate::{Result, Runner};

pub struct Window {
    /// The sites, in increasing order, and the place of the central one among them.
    pub members: Vec<u32>,
    pub centre: usize,
    weights: Weights<'static>,
    size: f64,
    sums: [f64; 3],
}

/// Joins within the central site's class, within the rest, and between the two, in that order.
pub struct Joins {
    pub counts: [f64; 3],
    pub deviates: [f64; 3],
    pub chi_squared: f64,
    pub lacks_variance: bool,
    pub as_expected: bool,
}

impl Window {
    /// With `adjust_size`, members that have no neighbour in the window do not count towards its size.
    pub fn new(weights: &Weights, site: usize, style: Style, adjust_size: bool) -> Result<Self> {
        let mut members = [weights.graph().row(site), &[site as u32]].concat();
        members.sort_unstable();
        members.dedup();
        let (mut offsets, mut targets, mut values) = (vec![0], Vec::new(), Vec::new());
        for &member in &members {
            for (other, weight) in weights.row(member as usize) {
                if let Ok(place) = members.binary_search(&(other as u32)) {
                    targets.push(place as u32);
                    values.push(weight);
                }
            }
            offsets.push(targets.len() as u32);
        }
        let size = offsets.windows(2).filter(|span| !adjust_size || span[0] < span[1]).count() as f64;
        let graph = Graph::new(offsets, targets)?;
        let values = standardise(&Weights::new(graph.borrowed(), values)?, style)?.values;
        let weights = Weights::new(graph, values)?;
        let found = constants(&weights, &Runner::new(1))?;
        let centre = members.partition_point(|&member| (member as usize) < site);
        Ok(Window { members, centre, weights, size, sums: [found.s0, found.s1, found.s2] })
    }

    /// The central site's weights to the members that are `like` it, which is one for those and zero for the rest.
    pub fn central_joins(&self, like: &[f64]) -> f64 {
        self.weights.lag_at(self.centre, like)
    }

    /// The moments are those without replacement (Cliff and Ord 1981, section 1.5).
    pub fn joins(&self, like: &[f64]) -> Joins {
        let mut counts = [0.0; 3];
        for (member, &own) in like.iter().enumerate() {
            let (mut to_like, mut to_rest) = (0.0, 0.0);
            for (other, weight) in self.weights.row(member) {
                (to_like, to_rest) = (to_like + weight * like[other], to_rest + weight * (1.0 - like[other]));
            }
            counts[0] += own * to_like / 2.0;
            counts[1] += (1.0 - own) * to_rest / 2.0;
            counts[2] += (own * to_rest + (1.0 - own) * to_like) / 2.0;
        }
        let alike: f64 = like.iter().sum();
        let rest = like.len() as f64 - alike;
        let moments = [self.within(alike), self.within(rest), self.between(alike, rest)];
        // A gap that is only rounding must not become an infinite deviate.
        let gap =
            |kind: usize| Some(counts[kind] - moments[kind].0).filter(|gap| gap.abs() > 1e-12 * counts[kind].abs());
        let gaps = [0, 1, 2].map(|kind| gap(kind).unwrap_or(0.0));
        Joins {
            counts,
            deviates: [0, 1, 2].map(|kind| gaps[kind] / moments[kind].1.sqrt()),
            chi_squared: chi_squared((0..3).map(|kind| (counts[kind], moments[kind].0))),
            lacks_variance: moments.iter().any(|moments| moments.1 <= 0.0),
            as_expected: gaps == [0.0; 3],
        }
    }

    /// The number of ordered pairs, triples and quadruples of members.
    fn tuples(&self) -> [f64; 3] {
        let pairs = self.size * (self.size - 1.0);
        [pairs, pairs * (self.size - 2.0), pairs * (self.size - 2.0) * (self.size - 3.0)]
    }

    fn within(&self, count: f64) -> (f64, f64) {
        let ([s0, s1, s2], tuples, pairs) = (self.sums, self.tuples(), count * (count - 1.0));
        let mean = s0 * pairs / (2.0 * tuples[0]);
        let square = s1 * pairs / tuples[0]
            + (s2 - 2.0 * s1) * pairs * (count - 2.0) / tuples[1]
            + (s0 * s0 + s1 - s2) * pairs * (count - 2.0) * (count - 3.0) / tuples[2];
        (mean, square / 4.0 - mean * mean)
    }

    fn between(&self, a: f64, b: f64) -> (f64, f64) {
        let ([s0, s1, s2], tuples, pairs) = (self.sums, self.tuples(), a * b);
        let mean = s0 * pairs / tuples[0];
        let square = 2.0 * s1 * pairs / tuples[0]
            + (s2 - 2.0 * s1) * pairs * (a + b - 2.0) / tuples[1]
            + 4.0 * (s0 * s0 + s1 - s2) * pairs * (a - 1.0) * (b - 1.0) / tuples[2];
        (mean, square / 4.0 - mean * mean)
    }
}

/// Pearson's statistic from observed and expected counts, leaving out cells where both are zero.
pub fn chi_squared(cells: impl Iterator<Item = (f64, f64)>) -> f64 {
    cells.map(|(observed, expected)| (observed - expected).powi(2) / expected).filter(|term| !term.is_nan()).sum()
}
