//! The Cholesky factors of `shift * I - rho * B + rho^2 * C`, by faer. The symbolic step is done once.

use crate::memory::try_filled;
use crate::neighbours::Graph;
use crate::{Error, Result};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::supernodal::SupernodalLltRef;
use faer::sparse::linalg::cholesky::{
    LltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

/// A smaller pivot means a matrix that is singular but for rounding.
const SINGULAR: f64 = 1e-11;
const NO_MEMORY: Error = Error::Memory("the sparse factorisation");

pub struct Family {
    /// The lower triangle by columns, each starting with its diagonal.
    pattern: Graph<'static>,
    /// The entries of `B` and `C`.
    entries: Vec<[f64; 2]>,
    symbolic: SymbolicCholesky<u32>,
}

pub struct Factor {
    values: Vec<f64>,
    pub log_determinant: f64,
}

fn structure<'a>(pattern: &'a Graph) -> SymbolicSparseColMatRef<'a, u32> {
    SymbolicSparseColMatRef::new_checked(pattern.sites(), pattern.sites(), pattern.offsets(), None, pattern.targets())
}

impl Family {
    pub fn new(pattern: Graph<'static>, entries: Vec<[f64; 2]>) -> Result<Self> {
        let symbolic =
            factorize_symbolic_cholesky(structure(&pattern), Side::Lower, SymmetricOrdering::Amd, Default::default());
        Ok(Family { symbolic: symbolic.map_err(|_| NO_MEMORY)?, pattern, entries })
    }

    /// The numbers in one factor.
    pub fn size(&self) -> usize {
        self.symbolic.len_val()
    }

    /// `None` if the matrix is not positive definite.
    pub fn factorise(&self, shift: f64, rho: f64) -> Result<Option<Factor>> {
        let mut entries: Vec<f64> = self.entries.iter().map(|[b, c]| rho * (rho * c - b)).collect();
        (0..self.pattern.sites()).for_each(|site| entries[self.pattern.span(site).start] += shift);
        let mut values = try_filled(0.0, self.size(), "the sparse factorisation")?;
        let needs = self.symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        let mut memory = MemBuffer::try_new(needs).map_err(|_| NO_MEMORY)?;
        let (matrix, stack) = (SparseColMatRef::new(structure(&self.pattern), &entries), MemStack::new(&mut memory));
        let failed = self
            .symbolic
            .factorize_numeric_llt(
                &mut values,
                matrix,
                Side::Lower,
                Default::default(),
                Par::Seq,
                stack,
                Default::default(),
            )
            .is_err();
        let pivots = self.diagonal(&values);
        if failed || pivots.iter().any(|pivot| pivot * pivot < SINGULAR) {
            return Ok(None);
        }
        Ok(Some(Factor { log_determinant: 2.0 * crate::simd::sum_of(&pivots, f64::ln), values }))
    }

    fn diagonal(&self, values: &[f64]) -> Vec<f64> {
        match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(columns) => {
                columns.col_ptr()[..columns.ncols()].iter().map(|&start| values[start as usize]).collect()
            }
            SymbolicCholeskyRaw::Supernodal(nodes) => {
                let blocks =
                    (0..nodes.n_supernodes()).map(|node| SupernodalLltRef::new(nodes, values).supernode(node).val());
                blocks.flat_map(|block| (0..block.ncols()).map(move |column| block[(column, column)])).collect()
            }
        }
    }

    pub fn solve(&self, factor: &Factor, columns: &mut [f64]) {
        let (sites, count) = (self.pattern.sites(), columns.len() / self.pattern.sites());
        let mut memory = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(count, Par::Seq));
        let columns = MatMut::from_column_major_slice_mut(columns, sites, count);
        LltRef::new(&self.symbolic, &factor.values).solve_in_place_with_conj(
            Conj::No,
            columns,
            Par::Seq,
            MemStack::new(&mut memory),
        );
    }
}
