//! The Cholesky factor of a dense covariance matrix.

use crate::{Result, Runner};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, Par};

const PANEL: usize = 192;

/// Replaces the lower triangle by its factor, or returns false if the matrix is not positive definite.
/// It works by panels of faer's kernels, so that our threads share the work and an interrupt is heard.
pub fn factorise(mut rest: MatMut<f64>, runner: &Runner) -> Result<bool> {
    let mut memory =
        MemBuffer::new(cholesky_in_place_scratch::<f64>(PANEL.min(rest.nrows()), Par::Seq, Default::default()));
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
