//! The links of a grid's sites, or of some of them, for the kernels that need links.

use super::Stencil;
use crate::error::require;
use crate::memory::try_filled;
use crate::neighbours::LinkLimit;
use crate::runner::{Pulse, chunk_length};
use crate::weights::style::Style;
use crate::{Result, Runner};
use std::ops::Range;

const MASKED: i32 = -1;

/// Compressed rows for all sites, of which only the chosen ones have links.
pub struct Links<'a> {
    stencil: &'a Stencil<'a>,
    /// Increasing; `None` chooses all.
    chosen: Option<&'a [u32]>,
    /// The site of each cell, or nothing if no cell is masked.
    sites: Vec<i32>,
    limit: LinkLimit,
}

impl<'a> Links<'a> {
    pub fn new(stencil: &'a Stencil<'a>, chosen: Option<&'a [u32]>, limit: LinkLimit) -> Result<Self> {
        let count = stencil.sites();
        let exist = |chosen: &[u32]| {
            chosen.is_sorted_by(|a, b| a < b) && chosen.last().is_none_or(|&last| (last as usize) < count)
        };
        require(chosen.is_none_or(exist), "A chosen site does not exist.")?;
        if chosen.is_none() && stencil.cells.is_none() {
            limit.check(stencil.window.link_count(stencil.rows).max(count))?;
        }
        let mut sites = Vec::new();
        if let Some(cells) = stencil.cells {
            sites = try_filled(MASKED, stencil.rows * stencil.window.columns, "the cells")?;
            cells.iter().zip(0..).for_each(|(&cell, site)| sites[cell as usize] = site);
        }
        Ok(Links { stencil, chosen, sites, limit })
    }

    /// Calls `visit(neighbour, raw weight)` for each link of a site.
    #[inline(always)]
    fn for_each_link(&self, site: usize, mut visit: impl FnMut(i32, f64)) {
        let Stencil { window, rows, cells, .. } = self.stencil;
        let (cell, columns) = (cells.map_or(site, |cells| cells[site] as usize), window.columns);
        let (row, column) = (cell / columns, cell % columns);
        for step in window.steps() {
            let (row, mut column) = (row.wrapping_add_signed(step.down), column.wrapping_add_signed(step.right));
            if window.wraps && column >= columns {
                column = (column as isize).rem_euclid(columns as isize) as usize;
            }
            if row < *rows && column < columns {
                let other =
                    if cells.is_some() { self.sites[row * columns + column] } else { (row * columns + column) as i32 };
                if other != MASKED {
                    visit(other, step.weight);
                }
            }
        }
    }

    fn chosen_among(&self, sites: Range<usize>) -> impl Iterator<Item = usize> {
        let place = |site| self.chosen.map_or(site, |chosen| chosen.partition_point(|&other| (other as usize) < site));
        (place(sites.start)..place(sites.end)).map(|turn| self.chosen.map_or(turn, |chosen| chosen[turn] as usize))
    }

    /// The work in all, and the sites of one task.
    fn schedule(&self) -> (f64, usize) {
        let each = 4.0 * (1 + self.stencil.window.steps_both_ways().len()) as f64;
        (each * self.chosen.map_or(self.stencil.sites(), <[u32]>::len) as f64, chunk_length(each))
    }

    /// Fills `offsets`, which holds a zero for each site and one more, and returns the number of links.
    pub fn count(&self, offsets: &mut [i32], runner: &Runner) -> Result<usize> {
        let (work, chunk) = self.schedule();
        let count = |_: &mut (), (task, counts): (usize, &mut [i32]), _: &Pulse| {
            for site in self.chosen_among(task * chunk..task * chunk + counts.len()) {
                self.for_each_link(site, |_, _| counts[site - task * chunk] += 1);
            }
        };
        runner.for_each(work, offsets[1..].chunks_mut(chunk).enumerate(), || (), count)?;
        let mut total = 0;
        for offset in offsets {
            total += *offset as usize;
            *offset = total as i32;
        }
        self.limit.check(total).map(|()| total)
    }

    /// Writes each row's targets, in increasing order, and their weights.
    pub fn fill(&self, offsets: &[i32], targets: &mut [i32], values: &mut [f64], runner: &Runner) -> Result<()> {
        let ((work, chunk), count, scaling) = (self.schedule(), self.stencil.sites(), self.stencil.scaling);
        let mut rest = (targets, values);
        let tasks = (0..count).step_by(chunk).map(move |first| {
            let sites = first..count.min(first + chunk);
            let (length, (targets, values)) =
                ((offsets[sites.end] - offsets[first]) as usize, std::mem::take(&mut rest));
            let ((targets, later_targets), (values, later_values)) =
                (targets.split_at_mut(length), values.split_at_mut(length));
            rest = (later_targets, later_values);
            (sites, targets, values)
        });
        let write = |row: &mut Vec<(i32, f64)>, (sites, targets, values): (_, &mut [i32], &mut [f64]), _: &Pulse| {
            let mut slots = targets.iter_mut().zip(values);
            for site in self.chosen_among(sites) {
                row.clear();
                self.for_each_link(site, |other, weight| row.push((other, weight)));
                let divisor = match scaling.style {
                    Style::Row => row.iter().map(|link| link.1).sum(),
                    Style::Stabilising => row.iter().map(|link| link.1 * link.1).sum::<f64>().sqrt(),
                    _ => 1.0,
                };
                if self.stencil.window.wraps {
                    row.sort_unstable_by_key(|link| link.0);
                }
                for (&(other, weight), (target, value)) in row.iter().zip(&mut slots) {
                    (*target, *value) = (other, scaling.apply(weight, divisor));
                }
            }
        };
        runner.for_each(work, tasks, Vec::new, write)
    }
}
