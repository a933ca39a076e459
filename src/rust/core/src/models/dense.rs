//! The exact factor of a covariance matrix, for generalised least squares.

use super::covariance::{Factor, SINGULAR, shared_sill};
use crate::memory::try_filled;
use crate::neighbours::{Metric, Points};
use crate::runner::Pulse;
use crate::simd::{LANES, Lanes};
use crate::structure::cholesky::factorise;
use crate::structure::model::Model;
use crate::structure::places::{Places, pack, place, splat};
use crate::{Result, Runner};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{MatMut, MatRef, Par};

/// The Cholesky factor, by columns.
pub struct Exact {
    entries: Vec<f64>,
    sites: usize,
}

impl Exact {
    /// `None` if the matrix is not positive definite.
    pub fn new(points: &Points, model: &Model, runner: &Runner) -> Result<Option<Self>> {
        let (sites, shared) = (points.count(), shared_sill(model)?);
        let mut entries = try_filled(0.0, sites * sites, "the covariance matrix")?;
        let mut places = Vec::new();
        pack((0..sites).map(|site| place(points, site)), &mut places);
        let fill = |(line, found): &mut (Vec<Places>, Vec<Lanes>), (site, column): (usize, &mut [f64]), _: &Pulse| {
            let first = site / LANES * LANES;
            found.resize(places.len() - first / LANES, [0.0; LANES]);
            if points.embedded_dimension() <= 3 {
                model.semivariances(points.metric(), &splat(place(points, site)), &places[first / LANES..], found);
            } else {
                // A place has three coordinates, so longer steps are laid out along a line.
                pack((first..sites).map(|other| [points.distance(site, other), 0.0, 0.0]), line);
                model.semivariances(Metric::Planar, &splat([0.0; 3]), line, found);
            }
            column[first..].iter_mut().zip(found.as_flattened()).for_each(|(slot, gamma)| *slot = shared - gamma);
            column[site] = shared + model.nugget;
        };
        runner.for_each(2.0 * entries.len() as f64, entries.chunks_mut(sites).enumerate(), Default::default, fill)?;
        let definite = factorise(MatMut::from_column_major_slice_mut(&mut entries, sites, sites), runner)?
            && entries.iter().step_by(sites + 1).all(|pivot| pivot * pivot > SINGULAR * (shared + model.nugget));
        Ok(definite.then_some(Exact { entries, sites }))
    }
}

impl Factor for Exact {
    fn log_determinant(&self) -> f64 {
        self.entries.iter().step_by(self.sites + 1).map(|pivot| pivot.ln()).sum()
    }

    fn whiten(&self, columns: &[f64], whitened: &mut [f64], _: &Runner) -> Result<()> {
        whitened.copy_from_slice(columns);
        let factor = MatRef::from_column_major_slice(&self.entries, self.sites, self.sites);
        let whitened = MatMut::from_column_major_slice_mut(whitened, self.sites, columns.len() / self.sites);
        solve_lower_triangular_in_place(factor, whitened, Par::Seq);
        Ok(())
    }

    fn colour(&self, columns: &[f64], coloured: &mut [f64], runner: &Runner) -> Result<()> {
        let multiply = |_: &mut (), (column, coloured): (&[f64], &mut [f64]), _: &Pulse| {
            coloured.fill(0.0);
            for (site, (entries, value)) in self.entries.chunks(self.sites).zip(column).enumerate() {
                coloured[site..].iter_mut().zip(&entries[site..]).for_each(|(sum, entry)| *sum += entry * value);
            }
        };
        let tasks = columns.chunks(self.sites).zip(coloured.chunks_mut(self.sites));
        runner.for_each((self.sites * columns.len()) as f64 / 2.0, tasks, || (), multiply)
    }
}
