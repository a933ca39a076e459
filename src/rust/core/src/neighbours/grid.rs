//! Neighbours of the cells of a regular grid, numbered row by row.

pub mod window;

use super::{Graph, LinkLimit, Rows};
use crate::runner::Pulse;
use crate::{Result, Runner};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Moves {
    Rook,
    Bishop,
    Queen,
}

impl Moves {
    /// The steps to a cell's neighbours, as (rows, columns).
    pub fn steps(self) -> &'static [(isize, isize)] {
        const QUEEN: [(isize, isize); 8] = [(-1, 0), (0, -1), (0, 1), (1, 0), (-1, -1), (-1, 1), (1, -1), (1, 1)];
        match self {
            Moves::Rook => &QUEEN[..4],
            Moves::Bishop => &QUEEN[4..],
            Moves::Queen => &QUEEN,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Grid {
    pub rows: usize,
    pub columns: usize,
    pub moves: Moves,
    /// Opposite edges meet. On a narrow torus a neighbour counts once, and no cell is its own.
    pub torus: bool,
}

impl Grid {
    pub fn neighbours(&self, limit: LinkLimit, runner: &Runner) -> Result<Graph<'static>> {
        let cells = self.rows.saturating_mul(self.columns);
        let reach = |length: usize, step: isize| length.saturating_sub(step.unsigned_abs());
        let steps = self.moves.steps();
        let flat_links = steps.iter().map(|step| reach(self.rows, step.0).saturating_mul(reach(self.columns, step.1)));
        limit.check(flat_links.fold(0, usize::saturating_add).max(cells))?;

        let shift = |at: usize, step: isize, length: usize| match at.checked_add_signed(step) {
            Some(moved) if moved < length => Some(moved),
            Some(_) => self.torus.then_some(0),
            None => self.torus.then_some(length - 1),
        };
        let find = |_: &mut (), cell: usize, found: &mut Vec<u32>| {
            let (row, column) = (cell / self.columns, cell % self.columns);
            let reached = steps.iter().filter_map(|&(down, right)| {
                Some(shift(row, down, self.rows)? * self.columns + shift(column, right, self.columns)?)
            });
            found.extend(reached.filter(|&other| other != cell).map(|other| other as u32));
        };
        Rows::in_order(cells, 40.0, limit).build(runner, || (), find)
    }
}

/// Puts the cells of a matrix that lies column by column in the order of their numbers.
pub fn row_by_row(by_column: &[f64], rows: usize, by_row: &mut [f64], runner: &Runner) -> Result<()> {
    // A task reads whole cache lines of each column.
    const ROWS_PER_TASK: usize = 16;
    let columns = (by_column.len() / rows.max(1)).max(1);
    let (work, tasks) = (2.0 * by_row.len() as f64, by_row.chunks_mut(ROWS_PER_TASK * columns).enumerate());
    let copy = |_: &mut (), (task, lines): (usize, &mut [f64]), _: &Pulse| {
        for (column, cells) in by_column.chunks(rows).enumerate() {
            let slots = lines[column..].iter_mut().step_by(columns);
            slots.zip(&cells[task * ROWS_PER_TASK..]).for_each(|(slot, &cell)| *slot = cell);
        }
    };
    runner.for_each(work, tasks, || (), copy)
}
