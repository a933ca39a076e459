//! A far tail by importance sampling, with exponential tilting (Siegmund 1976).
//!
//! Each neighbour draws a term `u` with odds that grow as `exp(slope * u)`, where the slope makes the observed
//! statistic a typical one. An extreme draw of distinct sites is then weighted back by those odds.
//!
//! The sorted values are cut into bands, and a band takes the odds of its most extreme term. So no weight exceeds
//! Chernoff's bound on the tail, and the estimate cannot be far too low for want of a rare, heavy draw.

use super::Term;
use super::pool::Pool;
use super::row::Row;
use super::sampling::{Effort, FEWEST_HITS, most_hits};
use crate::random::Stream;
use crate::runner::Pulse;

/// A bound below this is taken as the tail: no decision could turn on the difference.
const NEGLIGIBLE: f64 = 1e-15;
/// Tilted draws are not made if fewer than this share would be of distinct sites.
const FEWEST_DISTINCT: f64 = 0.05;

/// A stretch of the sorted values, with the range of its terms.
struct Band {
    first: u32,
    size: u32,
    least: f64,
    greatest: f64,
}

impl Band {
    #[inline(always)]
    fn extreme(&self, weight: f64) -> f64 {
        (weight * self.least).max(weight * self.greatest)
    }
}

/// Links of one weight, which has its sign turned for the lower tail.
struct Run {
    weight: f64,
    links: usize,
    /// The greatest weighted term.
    peak: f64,
}

#[derive(Default)]
pub struct Tilt {
    /// The cuts that suit every site.
    common_cuts: Vec<usize>,
    cuts: Vec<usize>,
    bands: Vec<Band>,
    runs: Vec<Run>,
    /// For each run, the running total of the odds of the bands.
    odds: Vec<f64>,
    thresholds: Vec<u32>,
    picked: Vec<u32>,
    marks: Vec<bool>,
}

/// The tilted distribution of the statistic.
struct Moments {
    mean: f64,
    variance: f64,
    /// The logarithm of Chernoff's bound.
    log_bound: f64,
    /// How far one term can rise above its mean.
    headroom: f64,
}

impl Tilt {
    /// The tail, and how many plain hits would be as precise. With under [`FEWEST_HITS`], it is an upper limit.
    pub fn tail(
        &mut self,
        row: &Row,
        pool: &Pool,
        upper: bool,
        stream: &mut Stream,
        effort: Effort,
        pulse: &Pulse,
    ) -> (f64, f64) {
        let (sign, target) = if upper { (1.0, row.low) } else { (-1.0, -row.high) };
        self.cut_bands(row, pool);
        self.runs.clear();
        for run in row.runs() {
            let weight = sign * run[0];
            let peak = self.bands.iter().map(|band| band.extreme(weight)).fold(f64::NEG_INFINITY, f64::max);
            self.runs.push(Run { weight, links: run.len(), peak });
        }
        let others = (pool.len() - 1) as f64;
        let (slope, log_bound) = self.solve(target, others);
        let distinct: f64 = (0..row.weights.len()).map(|link| 1.0 - link as f64 / others).product();
        // Draws without replacement are negatively associated, so weights of one sign keep the bound as it is.
        let one_sign = row.weights[0] < 0.0 || row.weights[row.weights.len() - 1] > 0.0;
        let bound = log_bound.exp();
        let limit = (if one_sign { bound } else { bound / distinct }).min(1.0);
        if limit < NEGLIGIBLE {
            return (limit, f64::INFINITY);
        }
        if distinct < FEWEST_DISTINCT {
            return (limit, 0.0);
        }
        let (sum, squares, draws) = self.weigh_hits(row, pool, (slope, target), stream, effort, pulse);
        let hits = if squares > 0.0 { sum * sum / squares } else { 0.0 };
        // An estimate that errs either way is small too often, by about its squared relative error.
        let weight = if hits >= FEWEST_HITS { sum * (1.0 + 1.0 / hits) } else { most_hits(sum, squares) };
        (limit.min(bound * weight / (draws as f64 * distinct)), hits)
    }

    /// Bands narrow towards both ends, and for a difference towards the site's own value, which is in none.
    fn cut_bands(&mut self, row: &Row, pool: &Pool) {
        let (sites, own) = (pool.len(), pool.rank(row.own));
        let widening = |end: usize| {
            let next = move |&gap: &usize| Some(gap + (gap / 2).min(sites / 24).max(1));
            std::iter::successors(Some(1), next).take_while(move |&gap| gap < end)
        };
        if self.common_cuts.is_empty() {
            let cuts = widening(sites / 2 + 1).flat_map(|gap| [gap, sites - gap]);
            self.common_cuts.extend(cuts.flat_map(|cut| around_ties(pool, cut)).chain([0, sites]));
            self.common_cuts.sort_unstable();
            self.common_cuts.dedup();
        }
        self.cuts.clone_from(&self.common_cuts);
        self.cuts.extend([own, own + 1]);
        if row.term == Term::SquaredDifference {
            let near = widening(sites / 12).flat_map(|gap| [own.saturating_sub(gap), own + 1 + gap]);
            self.cuts.extend(near.filter(|cut| (1..sites).contains(cut)).flat_map(|cut| around_ties(pool, cut)));
        }
        self.cuts.sort_unstable();
        self.cuts.dedup();
        self.bands.clear();
        for cuts in self.cuts.windows(2).filter(|cuts| cuts[0] != own) {
            let (a, b) = (row.term_of(pool.sorted[cuts[0]]), row.term_of(pool.sorted[cuts[1] - 1]));
            let (first, size) = (cuts[0] as u32, (cuts[1] - cuts[0]) as u32);
            self.bands.push(Band { first, size, least: a.min(b), greatest: a.max(b) });
        }
    }

    /// The slope that puts the mean near `target`, by Newton's method within a bracket, and its log bound.
    fn solve(&mut self, target: f64, others: f64) -> (f64, f64) {
        let (mut low, mut high, mut slope) = (0.0, f64::INFINITY, 0.0);
        let mut found = self.tilt(slope, target, others);
        let room = self.runs.iter().map(|run| run.links as f64 * run.peak).sum::<f64>() - target;
        for _ in 0..80 {
            // A long tail on the other side inflates the variance, until the slope is steep enough to cut it off.
            let (gap, is_tilted) = (target - found.mean, found.log_bound < -2.0);
            let is_near = gap * gap <= 0.04 * found.variance && (is_tilted || gap.abs() <= 0.02 * room);
            if is_near || found.log_bound < -700.0 || (gap <= 0.0 && slope == 0.0) {
                break;
            }
            (low, high) = if gap > 0.0 { (slope, high) } else { (low, slope) };
            let least = if is_tilted || high.is_finite() { 0.0 } else { 2.0 * slope };
            let next = (slope + gap / found.variance).min(2.0 * slope + 8.0 / found.headroom).max(least);
            if high.is_infinite() && !next.is_finite() {
                break;
            }
            slope = if low < next && next < high || high.is_infinite() { next } else { (low + high) / 2.0 };
            found = self.tilt(slope, target, others);
        }
        (slope, found.log_bound)
    }

    /// Sets the odds for a slope.
    fn tilt(&mut self, slope: f64, target: f64, others: f64) -> Moments {
        let mut moments = Moments { mean: 0.0, variance: 0.0, log_bound: 0.0, headroom: 0.0 };
        let mut peaks = 0.0;
        self.odds.clear();
        for run in &self.runs {
            let (mut total, mut first, mut second) = (0.0, 0.0, 0.0);
            for band in &self.bands {
                let odds = f64::from(band.size) * (slope * (band.extreme(run.weight) - run.peak)).exp();
                let middle = run.weight * (band.least + band.greatest) / 2.0 - run.peak;
                (total, first, second) = (total + odds, first + odds * middle, second + odds * middle * middle);
                self.odds.push(total);
            }
            let (links, mean) = (run.links as f64, first / total);
            peaks += links * run.peak;
            moments.mean += links * (mean + run.peak);
            moments.variance += links * (second / total - mean * mean).max(0.0);
            moments.log_bound += links * (total / others).ln();
            moments.headroom = moments.headroom.max(-mean);
        }
        moments.log_bound += slope * (peaks - target);
        moments
    }

    /// The sum of the weights of the hits, as shares of the bound, the sum of their squares, and the number of draws.
    fn weigh_hits(
        &mut self,
        row: &Row,
        pool: &Pool,
        (slope, target): (f64, f64),
        stream: &mut Stream,
        effort: Effort,
        pulse: &Pulse,
    ) -> (f64, f64, usize) {
        let count = self.bands.len();
        self.thresholds.clear();
        for odds in self.odds.chunks(count) {
            self.thresholds.extend(odds.iter().map(|total| (total / odds[count - 1] * 4_294_967_296.0) as u32));
        }
        self.marks.resize(pool.len(), false);
        let (mut sum, mut squares, mut draws) = (0.0, 0.0, 0);
        while draws < effort.draws && sum * sum <= effort.hits as f64 * squares {
            if draws % 4096 == 4095 && pulse.stopped() {
                break;
            }
            draws += 1;
            let (mut statistic, mut extreme) = (0.0, 0.0);
            self.picked.clear();
            for (run, thresholds) in self.runs.iter().zip(self.thresholds.chunks(count)) {
                for _ in 0..run.links {
                    let word = stream.word();
                    let band = &self.bands[thresholds[..count - 1].partition_point(|&threshold| threshold <= word)];
                    let pick = band.first + stream.below(band.size);
                    statistic += run.weight * row.term_of(pool.sorted[pick as usize]);
                    extreme += band.extreme(run.weight);
                    self.picked.push(pick);
                }
            }
            if statistic >= target && self.are_distinct() {
                let weight = (slope * (target - extreme)).exp();
                (sum, squares) = (sum + weight, squares + weight * weight);
            }
        }
        (sum, squares, draws)
    }

    fn are_distinct(&mut self) -> bool {
        let distinct = self.picked.iter().all(|&pick| !std::mem::replace(&mut self.marks[pick as usize], true));
        self.picked.iter().for_each(|&pick| self.marks[pick as usize] = false);
        distinct
    }
}

/// A cut, moved to both ends of the run of equal values that it would split.
fn around_ties(pool: &Pool, cut: usize) -> [usize; 2] {
    let value = pool.sorted[cut];
    if pool.sorted[cut - 1] < value {
        return [cut; 2];
    }
    [pool.rank(value), pool.sorted.partition_point(|&other| other <= value)]
}
