//! One site's test.

use super::pool::Pool;
use super::{Term, Test};

/// Statistics this close to the observed one, relative to the size of its terms, tie with it.
const TIE: f64 = 1e-11;

pub struct Row {
    pub site: usize,
    pub own: f64,
    pub term: Term,
    /// The weights of the links to other sites, from the greatest down, with no zeros.
    pub weights: Vec<f64>,
    /// The neighbours' values, in no particular order.
    pub neighbours: Vec<f64>,
    /// The range of statistics that tie with the observed one.
    pub low: f64,
    pub high: f64,
}

impl Default for Row {
    fn default() -> Self {
        Row { site: 0, own: 0.0, term: Term::Value, weights: Vec::new(), neighbours: Vec::new(), low: 0.0, high: 0.0 }
    }
}

impl Row {
    pub fn read(&mut self, test: &Test, pool: &Pool, site: usize) {
        (self.site, self.own, self.term) = (site, pool.by_site[site], test.term);
        self.weights.clear();
        self.neighbours.clear();
        let (mut observed, mut size) = (0.0, 0.0);
        for (other, weight) in test.weights.row(site).filter(|&(other, weight)| other != site && weight != 0.0) {
            let term = weight * self.term_of(pool.by_site[other]);
            (observed, size) = (observed + term, size + term.abs() + weight.abs());
            self.weights.push(weight);
            self.neighbours.push(pool.by_site[other]);
        }
        self.weights.sort_unstable_by(|a, b| b.total_cmp(a));
        (self.low, self.high) = (observed - TIE * size, observed + TIE * size);
    }

    #[inline(always)]
    pub fn term_of(&self, value: f64) -> f64 {
        self.term.of(self.own, value)
    }

    /// The weights, in runs that differ only by rounding.
    pub fn runs(&self) -> impl Iterator<Item = &[f64]> {
        self.weights.chunk_by(|a, b| a - b <= 1e-14 * a.abs())
    }

    /// Whether the statistic is a positive multiple of the sum of its terms.
    pub fn is_plain_sum(&self) -> bool {
        self.runs().next().is_some_and(|run| run.len() == self.weights.len() && run[0] > 0.0)
    }
}
