//! Kriging from each target's own neighbours.
//!
//! A system of some tens of sites is too small to vectorise well, so eight targets are solved at once, one in each
//! lane. A lane with fewer neighbours is padded with rows of the identity.

use super::search::{Candidate, Search};
use super::trend::Trend;
use super::{Observations, Prediction, SINGULAR, Targets, lone};
use crate::error::require;
use crate::memory::{try_filled, try_with_capacity};
use crate::neighbours::Points;
use crate::neighbours::kdtree::KdTree;
use crate::runner::{Pulse, chunk_length};
use crate::simd::{Groups, LANES, Lanes, vectorised};
use crate::structure::places::{Places, place};
use crate::{Error, Result, Runner};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A larger neighbourhood gives [`Prediction::TooManyNeighbours`]. This one takes 128 MB in each thread.
pub const MOST_NEIGHBOURS: usize = 2000;
/// Rows that are updated together, in registers.
const ROWS: usize = 4;

pub struct Neighbourhood<'a> {
    pub most: usize,
    pub fewest: usize,
    pub radius: f64,
    /// For cross-validation: the fold of each site and of each target. A target does not see its own fold.
    pub folds: Option<(&'a [u32], &'a [u32])>,
}

pub fn predict(
    observations: &Observations,
    targets: &Targets,
    neighbourhood: &Neighbourhood,
    runner: &Runner,
) -> Result<Vec<Prediction>> {
    observations.check(targets)?;
    let (sites, count) = (observations.points.count(), targets.points.count());
    let fitting =
        neighbourhood.folds.is_none_or(|(of_sites, of_targets)| of_sites.len() == sites && of_targets.len() == count);
    require(fitting && neighbourhood.most > 0, "The neighbourhood does not fit the points.")?;
    let most = neighbourhood.most.min(sites).min(MOST_NEIGHBOURS + 1);
    let search = Search::new(observations.points, most, neighbourhood.radius, runner)?;
    let job =
        Job { observations, targets, neighbourhood, search, inner: targets.inner_semivariance(observations.model) };
    let work_each = 1000.0 + (most as f64).powi(2) * (2.0 + most as f64 / 50.0);
    let chunk = chunk_length(work_each).next_multiple_of(LANES);
    let mut predictions = try_filled(Prediction::TooManyNeighbours, count, "the predictions")?;
    let (crowded, starved) = (AtomicBool::new(false), AtomicBool::new(false));
    let order = visiting_order(sites, targets.points, runner)?;
    let tasks = predictions.chunks_mut(chunk).zip(order.chunks(chunk));
    runner.for_each(work_each * count as f64, tasks, Batch::default, |batch, (predictions, order), pulse| {
        for (targets, predictions) in order.chunks(LANES).zip(predictions.chunks_mut(LANES)) {
            // One neighbourhood that is too large fails the whole job, so the rest need not be solved.
            if crowded.load(Relaxed) || !batch.find_neighbours(&job, targets) {
                return crowded.store(true, Relaxed);
            }
            if batch.solve(&job, predictions, pulse).is_err() {
                return starved.store(true, Relaxed);
            }
        }
    })?;
    if starved.into_inner() {
        return Err(Error::Memory("the kriging systems"));
    }
    let mut by_target = try_filled(Prediction::Singular, count, "the predictions")?;
    order.iter().zip(predictions).for_each(|(&target, prediction)| by_target[target as usize] = prediction);
    Ok(by_target)
}

/// Targets that follow each other should share neighbours, which are then in the cache. Few sites always are, and very
/// many targets are a raster's, which come in order.
fn visiting_order(sites: usize, targets: &Points, runner: &Runner) -> Result<Vec<u32>> {
    if sites > 5000 && targets.count() < 2_000_000 {
        return Ok(KdTree::<3>::new(targets, LANES, runner)?.order());
    }
    let mut order = try_with_capacity(targets.count(), "the predictions")?;
    order.extend(0..targets.count() as u32);
    Ok(order)
}

struct Job<'a> {
    observations: &'a Observations<'a>,
    targets: &'a Targets<'a>,
    neighbourhood: &'a Neighbourhood<'a>,
    search: Search<'a>,
    inner: f64,
}

#[derive(Default)]
struct Batch {
    targets: [usize; LANES],
    neighbours: [Vec<Candidate>; LANES],
    places: Vec<Places>,
    half_variances: Vec<Lanes>,
    to_target: Vec<Lanes>,
    /// Column by column, from the diagonal down: the sites, the target, the values, each term, and spare rows.
    matrix: Vec<Lanes>,
    covariances: Vec<f64>,
    terms: Vec<f64>,
    trend: Trend,
}

impl Batch {
    /// Returns false if there are too many.
    fn find_neighbours(&mut self, job: &Job, targets: &[u32]) -> bool {
        let count = targets.len();
        self.targets = std::array::from_fn(|lane| targets[lane.min(count - 1)] as usize);
        for (lane, (found, target)) in self.neighbours.iter_mut().zip(self.targets).enumerate() {
            let own = job.neighbourhood.folds.map(|(of_sites, of_targets)| (of_sites, of_targets[target]));
            let allowed = |site: u32| own.is_none_or(|(folds, own)| folds[site as usize] != own);
            if lane < count {
                job.search.run(job.targets.points, target, allowed, found);
            }
            if lane >= count || found.len() < job.neighbourhood.fewest {
                found.clear();
            }
        }
        self.neighbours.iter().all(|found| found.len() <= MOST_NEIGHBOURS)
    }

    fn solve(&mut self, job: &Job, predictions: &mut [Prediction], pulse: &Pulse) -> Result<()> {
        let size = self.neighbours.iter().map(Vec::len).max().unwrap_or(0).max(1);
        let extra = 2 + job.observations.terms();
        let height = size + extra + ROWS - 1;
        let start = |column: usize| column * height - column * column.saturating_sub(1) / 2;
        let growth = start(size).saturating_sub(self.matrix.len());
        self.matrix.try_reserve_exact(growth).map_err(|_| Error::Memory("the kriging systems"))?;
        self.matrix.resize(self.matrix.len() + growth, [0.0; LANES]);
        vectorised(
            #[inline(always)]
            || {
                let own = self.measure(job, size);
                for column in 0..size {
                    self.fill(job, column, start(column)..start(column + 1), own);
                }
                let sound = factorise(&mut self.matrix, size, height, pulse);
                for (lane, prediction) in predictions.iter_mut().enumerate() {
                    let count = self.neighbours[lane].len();
                    self.terms.clear();
                    self.terms.extend((0..extra - 2).map(|term| job.targets.term(self.targets[lane], term)));
                    *prediction = if count == 0 && extra == 2 {
                        // With a known mean, no neighbour is needed.
                        Prediction::Found { mean: 0.0, variance: 2.0 * own[lane] - job.inner }
                    } else if count == 0 {
                        Prediction::TooFewNeighbours
                    } else if sound[lane] {
                        self.covariances.resize(count, 0.0);
                        self.trend.columns.resize(count * (extra - 1), 0.0);
                        for column in 0..count {
                            let whitened = &self.matrix[start(column) + size - column..][..extra];
                            self.covariances[column] = whitened[0][lane];
                            for (index, values) in whitened[1..].iter().enumerate() {
                                self.trend.columns[index * count + column] = values[lane];
                            }
                        }
                        self.trend.fit(count);
                        self.trend.predict(&self.covariances, 2.0 * own[lane] - job.inner, &mut self.terms)
                    } else {
                        Prediction::Singular
                    };
                }
            },
        );
        Ok(())
    }

    /// Finds the places and half variances of the sites, and their semivariances with the targets. Returns the half
    /// variances of the targets.
    #[inline(always)]
    fn measure(&mut self, job: &Job, size: usize) -> Lanes {
        let Observations { points, model, .. } = *job.observations;
        self.places.clear();
        self.places.resize(size, [[0.0; LANES]; 3]);
        for (lane, found) in self.neighbours.iter().enumerate() {
            for (places, &(_, site)) in self.places.iter_mut().zip(found) {
                let at = place(points, site as usize);
                (0..3).for_each(|axis| places[axis][lane] = at[axis]);
            }
        }
        self.to_target.resize(size, [0.0; LANES]);
        self.half_variances.resize(size, [0.0; LANES]);
        job.targets.semivariances(model, self.targets, &self.places, &mut self.to_target);
        model.semivariances(points.metric(), &self.places[0], &self.places, &mut self.half_variances);
        let with_nugget =
            self.to_target.as_flattened_mut().iter_mut().chain(self.half_variances[1..].as_flattened_mut());
        with_nugget.for_each(|value| *value += model.nugget);
        std::array::from_fn(|lane| {
            let found = &self.neighbours[lane];
            if job.targets.may_share_nugget() && lone((0..found.len()).filter(|&rank| found[rank].0 == 0)).is_some() {
                self.to_target[0][lane] = 0.0;
            }
            let (from_first, halves) = (self.to_target[0][lane], &mut self.half_variances[..found.len()]);
            let typical = (from_first + halves.iter().map(|half| half[lane]).sum::<f64>()) / (found.len() + 1) as f64;
            halves.iter_mut().for_each(|half| half[lane] = job.observations.half_variance(half[lane], typical));
            job.observations.half_variance(from_first, typical)
        })
    }

    #[inline(always)]
    fn fill(&mut self, job: &Job, column: usize, span: std::ops::Range<usize>, own: Lanes) {
        let Observations { points, model, values, design, .. } = *job.observations;
        let (later, half) = (&self.places[column + 1..], self.half_variances[column]);
        let (sites, extras) = self.matrix[span].split_at_mut(later.len() + 1);
        model.semivariances(points.metric(), &self.places[column], later, &mut sites[1..]);
        for (slots, other) in sites[1..].iter_mut().zip(&self.half_variances[column + 1..]) {
            let semivariances = std::hint::black_box(*slots);
            let other = *other;
            for lane in 0..LANES {
                slots[lane] = half[lane] + other[lane] - model.nugget - semivariances[lane];
            }
        }
        extras.fill([0.0; LANES]);
        for (lane, found) in self.neighbours.iter().enumerate() {
            sites[found.len().saturating_sub(column)..].iter_mut().for_each(|slots| slots[lane] = 0.0);
            sites[0][lane] = if column < found.len() { 2.0 * half[lane] } else { 1.0 };
            let Some(&(_, site)) = found.get(column) else { continue };
            extras[0][lane] = own[lane] + half[lane] - self.to_target[column][lane];
            extras[1][lane] = values[site as usize];
            for term in 0..extras.len() - ROWS - 1 {
                extras[2 + term][lane] = design[term * values.len() + site as usize];
            }
        }
    }
}

/// Cholesky by columns, which also whitens the rows below the sites. Returns which lanes are positive definite.
#[inline(always)]
fn factorise(matrix: &mut [Lanes], size: usize, height: usize, pulse: &Pulse) -> [bool; LANES] {
    let (mut sound, mut start) = ([true; LANES], 0);
    for column in 0..size {
        if column % 64 == 63 && pulse.stopped() {
            break;
        }
        let (earlier, own) = matrix[..start + height - column].split_at_mut(start);
        let (diagonal, mut inverse) = (own[0], [0.0; LANES]);
        for (first, rows) in (0..).step_by(ROWS).zip(own.as_groups_mut::<ROWS>().0) {
            let mut sums = *rows;
            let mut beside = column;
            for step in (height - column..height).rev() {
                let (factor, entries) = (&earlier[beside], &earlier[beside + first..][..ROWS]);
                for row in 0..ROWS {
                    for lane in 0..LANES {
                        sums[row][lane] -= entries[row][lane] * factor[lane];
                    }
                }
                beside += step;
            }
            let sums = std::hint::black_box(sums);
            if first == 0 {
                for lane in 0..LANES {
                    sound[lane] &= sums[0][lane] > SINGULAR * diagonal[lane];
                }
                for (inverse, pivot) in inverse.iter_mut().zip(&sums[0]) {
                    *inverse = 1.0 / pivot.sqrt();
                }
                inverse = std::hint::black_box(inverse);
            }
            for row in 0..ROWS {
                for lane in 0..LANES {
                    rows[row][lane] = sums[row][lane] * inverse[lane];
                }
            }
        }
        start += height - column;
    }
    sound
}
