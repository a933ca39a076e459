//! Kriging from all sites, with one factorisation.

use super::trend::Trend;
use super::{Observations, Prediction, SINGULAR, Targets, lone};
use crate::error::require;
use crate::memory::try_filled;
use crate::runner::Pulse;
use crate::simd::{LANES, Lanes, dot};
use crate::structure::cholesky::factorise;
use crate::structure::places::{Places, pack, place, splat};
use crate::{Result, Runner};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, MatMut, MatRef, Par};
use std::ops::Range;

/// The targets that are solved for together.
const BATCH: usize = 256;

pub struct System<'a> {
    observations: &'a Observations<'a>,
    places: Vec<Places>,
    half_variances: Vec<f64>,
    typical: f64,
    factor: Vec<f64>,
    trend: Trend,
}

impl<'a> System<'a> {
    /// There is none if the covariances are singular.
    pub fn new(observations: &'a Observations, runner: &Runner) -> Result<Option<Self>> {
        let Observations { points, model, .. } = *observations;
        observations.check(&Targets { points, design: observations.design, block: None, left_out: false })?;
        let (sites, mut places) = (points.count(), Vec::new());
        pack((0..sites).map(|site| place(points, site)), &mut places);
        let scratch = || vec![[0.0; LANES]; places.len()];
        let from_site = |site: usize, found: &mut Vec<Lanes>| {
            let (from, first) = (splat(place(points, site)), site / LANES);
            model.semivariances(points.metric(), &from, &places[first..], &mut found[first..]);
            found.as_flattened_mut()[site + 1..].iter_mut().for_each(|value| *value += model.nugget);
        };
        let mut from_first = scratch();
        from_site(0, &mut from_first);
        let from_first = &from_first.as_flattened()[..sites];
        let typical = from_first.iter().sum::<f64>() / sites as f64;
        let halves: Vec<f64> = from_first.iter().map(|&value| observations.half_variance(value, typical)).collect();

        let mut factor = try_filled(0.0, sites * sites, "the covariance matrix")?;
        runner.for_each(
            (sites * sites) as f64,
            factor.chunks_mut(sites).enumerate(),
            scratch,
            |found, (site, column), _| {
                from_site(site, found);
                let later = column.iter_mut().zip(&halves).zip(found.as_flattened()).skip(site);
                later.for_each(|((slot, half), semivariance)| *slot = halves[site] + half - semivariance);
            },
        )?;
        let sound = factorise(MatMut::from_column_major_slice_mut(&mut factor, sites, sites), runner)?
            && (0..sites).all(|site| factor[site * (sites + 1)].powi(2) > SINGULAR * 2.0 * halves[site]);
        if !sound {
            return Ok(None);
        }
        let mut trend = Trend::default();
        trend.columns = [observations.values, observations.design].concat();
        whiten(&factor, sites, 0, &mut trend.columns);
        trend.fit(sites);
        Ok(Some(System { observations, places, half_variances: halves, typical, factor, trend }))
    }

    pub fn predict(&self, targets: &Targets, runner: &Runner) -> Result<Vec<Prediction>> {
        self.observations.check(targets)?;
        let (sites, count) = (self.half_variances.len(), targets.points.count());
        let inner = targets.inner_semivariance(self.observations.model);
        let mut predictions = try_filled(Prediction::Singular, count, "the predictions")?;
        let scratch = || (vec![0.0; sites * BATCH.min(count)], vec![[0.0; LANES]; self.places.len()]);
        let work = count as f64 * sites as f64 * (4.0 + sites as f64 / 30.0);
        let tasks = predictions.chunks_mut(BATCH).enumerate();
        runner.for_each(work, tasks, scratch, |(columns, found), (batch, predictions), pulse: &Pulse| {
            let (columns, mut own) = (&mut columns[..sites * predictions.len()], [0.0; BATCH]);
            for (index, column) in columns.chunks_mut(sites).enumerate().take_while(|_| !pulse.stopped()) {
                own[index] = self.covariances(targets, batch * BATCH + index, found, column) - inner;
            }
            whiten(&self.factor, sites, 0, columns);
            let mut terms = vec![0.0; self.observations.terms()];
            for (index, (prediction, column)) in predictions.iter_mut().zip(columns.chunks(sites)).enumerate() {
                terms.iter_mut().enumerate().for_each(|(term, slot)| *slot = targets.term(batch * BATCH + index, term));
                *prediction = self.trend.predict(column, own[index], &mut terms);
            }
        })?;
        Ok(predictions)
    }

    /// Writes a target's covariances with the sites, and returns the variance of a point there.
    fn covariances(&self, targets: &Targets, target: usize, found: &mut [Lanes], column: &mut [f64]) -> f64 {
        let Observations { points, model, .. } = *self.observations;
        targets.semivariances(model, [target; LANES], &self.places, found);
        let (found, at) = (&mut found.as_flattened_mut()[..column.len()], place(targets.points, target));
        let coincides = |&site: &usize| targets.may_share_nugget() && found[site] == 0.0 && place(points, site) == at;
        let shared = lone((0..column.len()).filter(coincides));
        found.iter_mut().for_each(|value| *value += model.nugget);
        if let Some(site) = shared {
            found[site] = 0.0;
        }
        let half = self.observations.half_variance(found[0], self.typical);
        let sites = column.iter_mut().zip(&self.half_variances).zip(found);
        sites.for_each(|((slot, other), semivariance)| *slot = half + other - *semivariance);
        2.0 * half
    }

    /// Predicts each fold from the others (Dubrule 1983). The sites lie fold by fold, and `ends` closes each.
    /// All of a fold is [`Prediction::UnknownTrend`] if the trend of any site in it is.
    pub fn cross_validate(&self, ends: &[u32], runner: &Runner) -> Result<Vec<Prediction>> {
        let sites = self.half_variances.len();
        let starts = std::iter::once(&0).chain(ends);
        let folds: Vec<Range<usize>> = starts.zip(ends).map(|(&start, &end)| start as usize..end as usize).collect();
        let covered = folds.last().is_some_and(|last| last.end == sites);
        require(covered && folds.iter().all(|fold| !fold.is_empty()), "The folds do not cover the sites.")?;
        let of_batch = |_: &mut (), batch: Range<usize>, _: &Pulse| self.leave_out(&folds[batch]);
        let together = (BATCH * folds.len() / sites).max(1);
        let parts = runner.map_ranges((sites as f64).powi(3) / 90.0, folds.len(), together, || (), of_batch)?;
        Ok(parts.into_iter().collect::<Result<Vec<_>>>()?.concat())
    }

    /// The errors of a fold have as their precision its block of the inverse of the bordered kriging matrix.
    fn leave_out(&self, folds: &[Range<usize>]) -> Result<Vec<Prediction>> {
        let (sites, first) = (self.half_variances.len(), folds[0].start);
        let (height, width) = (sites - first, folds[folds.len() - 1].end - first);
        let mut inverse = try_filled(0.0, height * width, "the folds")?;
        (0..width).for_each(|column| inverse[column * (height + 1)] = 1.0);
        whiten(&self.factor, sites, first, &mut inverse);
        let mut predictions = Vec::with_capacity(width);
        for fold in folds {
            let (size, columns) = (fold.len(), &inverse[(fold.start - first) * height..][..fold.len() * height]);
            let along = |vector: &[f64]| columns.chunks(height).map(|column| dot(column, &vector[first..])).collect();
            let mut precision = try_filled(0.0, size * size, "the folds")?;
            let block = MatRef::from_column_major_slice(columns, height, size);
            let product = MatMut::from_column_major_slice_mut(&mut precision, size, size);
            matmul(product, Accum::Replace, block.transpose(), block, 1.0, Par::Seq);
            let diagonal: Vec<f64> = precision.iter().step_by(size + 1).copied().collect();
            for loadings in self.trend.basis().map(along).collect::<Vec<Vec<f64>>>() {
                for (column, a) in precision.chunks_mut(size).zip(&loadings) {
                    column.iter_mut().zip(&loadings).for_each(|(value, b)| *value -= a * b);
                }
            }
            let known = factorise(MatMut::from_column_major_slice_mut(&mut precision, size, size), &Runner::new(1))?
                && (0..size).all(|site| precision[site * (size + 1)].powi(2) > 1e-9 * diagonal[site]);
            if !known {
                predictions.extend(fold.clone().map(|_| Prediction::UnknownTrend));
                continue;
            }
            let (mut scores, mut root): (Vec<f64>, _) =
                (along(self.trend.residuals()), try_filled(0.0, size * size, "the folds")?);
            root.iter_mut().step_by(size + 1).for_each(|value| *value = 1.0);
            whiten(&precision, size, 0, &mut scores);
            whiten(&precision, size, 0, &mut root);
            predictions.extend(root.chunks(size).zip(&self.observations.values[fold.clone()]).map(
                |(column, value)| Prediction::Found {
                    mean: value - dot(column, &scores),
                    variance: dot(column, column),
                },
            ));
        }
        Ok(predictions)
    }
}

/// Applies the inverse of a factor to columns that start at row `first` and are zero above it.
fn whiten(factor: &[f64], sites: usize, first: usize, columns: &mut [f64]) {
    let (height, count) = (sites - first, columns.len() / (sites - first));
    let factor = MatRef::from_column_major_slice(factor, sites, sites).get(first.., first..);
    solve_lower_triangular_in_place(factor, MatMut::from_column_major_slice_mut(columns, height, count), Par::Seq);
}
