//! Vecchia's (1988) approximation: each site depends on the earlier ones only through a few neighbours.
//!
//! A system of some tens of sites is too small to vectorise well, so eight sites are solved at once, one in each lane.

use super::covariance::{Factor, SINGULAR, shared_sill};
use crate::error::require;
use crate::memory::try_filled;
use crate::neighbours::{Metric, Points};
use crate::runner::{Pulse, chunk_length};
use crate::simd::{LANES, Lanes, sum_of, vectorised};
use crate::structure::model::Model;
use crate::structure::places::{Place, Places, place};
use crate::{Result, Runner};

/// The earlier neighbours of sites that are in the order of conditioning.
#[derive(Clone, Copy)]
pub struct Sets<'a> {
    /// A row of `width` positions for each site, nearest first.
    pub table: &'a [u32],
    pub width: usize,
    /// How many of each row to use.
    pub used: usize,
}

impl<'a> Sets<'a> {
    fn of(&self, site: usize) -> &'a [u32] {
        &self.table[site * self.width..][..self.used.min(site)]
    }
}

pub struct Vecchia<'a> {
    sets: Sets<'a>,
    /// For each site, the weights that predict it from its neighbours.
    weights: Vec<f64>,
    /// The standard deviation of each prediction's error.
    deviations: Vec<f64>,
}

impl<'a> Vecchia<'a> {
    /// `None` if the covariance of some site and its neighbours is not positive definite.
    pub fn new(points: &Points, model: &Model, sets: Sets<'a>, runner: &Runner) -> Result<Option<Self>> {
        let (sites, used) = (points.count(), sets.used);
        let fitting = (1..=sets.width).contains(&used)
            && sets.table.len() == sites * sets.width
            && (0..sites).all(|site| sets.of(site).iter().fold(true, |all, &other| all & ((other as usize) < site)));
        require(fitting && points.embedded_dimension() <= 3, "The neighbours do not fit the sites.")?;
        let places: Vec<Place> = (0..sites).map(|site| place(points, site)).collect();
        let job = Job { places: &places, metric: points.metric(), model, shared: shared_sill(model)?, sets };
        let mut weights = try_filled(0.0, sites * used, "the approximation")?;
        let mut deviations = try_filled(0.0, sites, "the approximation")?;
        let work_each = (used * used) as f64 * (2.0 + used as f64 / 50.0);
        let chunk = chunk_length(work_each).next_multiple_of(LANES);
        let tasks = weights.chunks_mut(chunk * used).zip(deviations.chunks_mut(chunk)).enumerate();
        let run = |batch: &mut Batch, (task, (weights, deviations)): (usize, (&mut [f64], &mut [f64])), _: &Pulse| {
            let groups = weights.chunks_mut(LANES * used).zip(deviations.chunks_mut(LANES));
            for (first, (weights, deviations)) in (task * chunk..).step_by(LANES).zip(groups) {
                batch.solve(&job, first, weights, deviations);
            }
        };
        runner.for_each(work_each * sites as f64, tasks, || Batch::new(used), run)?;
        Ok(deviations.iter().all(|&deviation| deviation > 0.0).then_some(Vecchia { sets, weights, deviations }))
    }

    fn prediction(&self, site: usize, column: &[f64]) -> f64 {
        let weights = &self.weights[site * self.sets.used..];
        self.sets.of(site).iter().zip(weights).map(|(&other, weight)| weight * column[other as usize]).sum()
    }
}

impl Factor for Vecchia<'_> {
    fn log_determinant(&self) -> f64 {
        sum_of(&self.deviations, f64::ln)
    }

    fn whiten(&self, columns: &[f64], whitened: &mut [f64], runner: &Runner) -> Result<()> {
        let (sites, chunk) = (self.deviations.len(), chunk_length(self.sets.used as f64));
        let tasks: Vec<_> = (columns.chunks(sites).zip(whitened.chunks_mut(sites)))
            .flat_map(|(column, whitened)| whitened.chunks_mut(chunk).enumerate().map(move |part| (column, part)))
            .collect();
        let run = |_: &mut (), (column, (task, whitened)): (&[f64], (usize, &mut [f64])), _: &Pulse| {
            for (site, slot) in (task * chunk..).zip(whitened) {
                *slot = (column[site] - self.prediction(site, column)) / self.deviations[site];
            }
        };
        runner.for_each((columns.len() * self.sets.used) as f64, tasks.into_iter(), || (), run)
    }

    fn colour(&self, columns: &[f64], coloured: &mut [f64], runner: &Runner) -> Result<()> {
        let sites = self.deviations.len();
        let run = |_: &mut (), (column, coloured): (&[f64], &mut [f64]), _: &Pulse| {
            for site in 0..sites {
                coloured[site] = self.prediction(site, coloured) + column[site] * self.deviations[site];
            }
        };
        let tasks = columns.chunks(sites).zip(coloured.chunks_mut(sites));
        runner.for_each((columns.len() * self.sets.used) as f64, tasks, || (), run)
    }
}

struct Job<'a> {
    places: &'a [Place],
    metric: Metric,
    model: &'a Model,
    shared: f64,
    sets: Sets<'a>,
}

struct Batch {
    /// The neighbours, then the site.
    places: Vec<Places>,
    /// The Cholesky factor by rows, with the reciprocals of its diagonal.
    factor: Vec<Lanes>,
}

const fn row_start(row: usize) -> usize {
    row * (row + 1) / 2
}

impl Batch {
    fn new(used: usize) -> Self {
        Batch { places: vec![[[0.0; LANES]; 3]; used + 1], factor: vec![[0.0; LANES]; row_start(used + 1)] }
    }

    /// Solves the sites from `first` on. A singular one gets a deviation of NaN.
    fn solve(&mut self, job: &Job, first: usize, weights: &mut [f64], deviations: &mut [f64]) {
        let used = job.sets.used;
        let sites: [usize; LANES] = std::array::from_fn(|lane| first + lane.min(deviations.len() - 1));
        for (lane, site) in sites.into_iter().enumerate() {
            let members = job.sets.of(site).iter().map(|&other| other as usize).chain(std::iter::repeat(site));
            for (places, member) in self.places.iter_mut().zip(members) {
                (0..3).for_each(|axis| places[axis][lane] = job.places[member][axis]);
            }
        }
        for row in 1..=used {
            let found = &mut self.factor[row_start(row)..][..row];
            job.model.semivariances(job.metric, &self.places[row], &self.places[..row], found);
            // The first sites have too few neighbours. Their spare rows are made independent of all the others.
            for (lane, site) in sites.into_iter().enumerate().filter(|&(_, site)| site < used) {
                let spare = if row == used {
                    site
                } else if row >= site {
                    0
                } else {
                    row
                };
                found[spare..].iter_mut().for_each(|gamma| gamma[lane] = job.shared);
            }
        }
        vectorised(
            #[inline(always)]
            || {
                factorise(&mut self.factor, used + 1, job.shared, job.shared + job.model.nugget);
                back_substitute(&mut self.factor, used);
            },
        );
        let last = &self.factor[row_start(used)..];
        for (lane, (weights, deviation)) in weights.chunks_mut(used).zip(deviations).enumerate() {
            weights.iter_mut().zip(last).for_each(|(weight, found)| *weight = found[lane]);
            *deviation = 1.0 / last[used][lane];
        }
    }
}

/// Turns semivariances into the factor of their covariances. A pivot that is too small spreads NaN down its lane.
#[inline(always)]
fn factorise(factor: &mut [Lanes], size: usize, shared: f64, variance: f64) {
    for row in 0..size {
        let (earlier, own) = factor[..row_start(row + 1)].split_at_mut(row_start(row));
        for column in 0..row {
            let above = &earlier[row_start(column)..][..=column];
            let products = lane_products(&own[..column], &above[..column]);
            let (gamma, inverse) = (own[column], above[column]);
            own[column] = std::array::from_fn(|lane| (shared - gamma[lane] - products[lane]) * inverse[lane]);
        }
        let pivots = lane_products(&own[..row], &own[..row]).map(|squares| variance - squares);
        own[row] = pivots.map(|pivot| 1.0 / if pivot > SINGULAR * variance { pivot } else { f64::NAN }.sqrt());
    }
}

#[inline(always)]
fn lane_products(a: &[Lanes], b: &[Lanes]) -> Lanes {
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    // The barrier keeps the compiler from vectorising across the rows in place of across the lanes.
    std::hint::black_box(sums)
}

/// Turns the site's row of the factor into the weights of its neighbours.
#[inline(always)]
fn back_substitute(factor: &mut [Lanes], used: usize) {
    let (earlier, own) = factor.split_at_mut(row_start(used));
    for row in (0..used).rev() {
        let entries = &earlier[row_start(row)..][..=row];
        let weight: Lanes = std::array::from_fn(|lane| own[row][lane] * entries[row][lane]);
        own[row] = weight;
        for (rest, entry) in own[..row].iter_mut().zip(entries) {
            *rest = std::hint::black_box(std::array::from_fn(|lane| rest[lane] - weight[lane] * entry[lane]));
        }
    }
}
