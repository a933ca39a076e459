//! Generalised least squares under a dense covariance matrix.

use crate::error::{require, try_filled};
use crate::{Result, Runner};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, Par};

const PANEL: usize = 192;
/// A pivot below this share of the variance is rounding error.
const SINGULAR: f64 = 1e-13;

/// Replaces `columns` by `L^-1 columns`, where `LL'` has `variance` on its diagonal and, by columns, `below` under
/// it. Returns the logarithm of the determinant of `L`, or `None` if the matrix is not positive definite.
pub fn whiten(variance: f64, below: &[f64], sites: usize, columns: &mut [f64], runner: &Runner) -> Result<Option<f64>> {
    require(sites > 0 && below.len() == sites * (sites - 1) / 2, "The covariances do not fit the sites.")?;
    let (mut entries, mut rest) = (try_filled(0.0, sites * sites, "the covariance matrix")?, below);
    for (index, column) in entries.chunks_mut(sites).enumerate() {
        column[index] = variance;
        column[index + 1..].copy_from_slice(rest.split_off(..sites - index - 1).unwrap_or_default());
    }
    let mut matrix = MatMut::from_column_major_slice_mut(&mut entries, sites, sites);
    if !factorise(matrix.rb_mut(), runner)? || (0..sites).any(|site| matrix[(site, site)].powi(2) < SINGULAR * variance)
    {
        return Ok(None);
    }
    let count = columns.len() / sites;
    solve_lower_triangular_in_place(matrix.rb(), MatMut::from_column_major_slice_mut(columns, sites, count), Par::Seq);
    Ok(Some((0..sites).map(|site| matrix[(site, site)].ln()).sum()))
}

/// Cholesky by panels of faer's kernels, so that our threads share the work and an interrupt is heard.
fn factorise(mut rest: MatMut<f64>, runner: &Runner) -> Result<bool> {
    let mut memory = MemBuffer::new(cholesky_in_place_scratch::<f64>(PANEL, Par::Seq, Default::default()));
    while rest.nrows() > 0 {
        let width = PANEL.min(rest.nrows());
        let (mut corner, _, mut panel, mut trailing) = rest.split_at_mut(width, width);
        if cholesky_in_place(
            corner.rb_mut(),
            Default::default(),
            Par::Seq,
            MemStack::new(&mut memory),
            Default::default(),
        )
        .is_err()
        {
            return Ok(false);
        }
        solve_lower_triangular_in_place(corner.rb(), panel.rb_mut().transpose_mut(), Par::Seq);
        let (panel, mut blocks, mut later) = (panel.rb(), Vec::new(), trailing.rb_mut());
        while later.ncols() > 0 {
            let (first, width) = (panel.nrows() - later.ncols(), PANEL.min(later.ncols()));
            let (block, after) = later.split_at_col_mut(width);
            blocks.push((first, block.get_mut(first.., ..)));
            later = after;
        }
        runner.for_each(
            (panel.nrows().pow(2) * width) as f64 / 30.0,
            blocks.into_iter(),
            || (),
            |_, (first, block), _| {
                let beside = panel.subrows(first, block.ncols()).transpose();
                matmul(block, Accum::Add, panel.get(first.., ..), beside, -1.0, Par::Seq);
            },
        )?;
        rest = trailing;
    }
    Ok(true)
}
