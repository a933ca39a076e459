//! Builds a graph row by row, on several threads and within a limit on its links.

use super::Graph;
use crate::memory::{ensure_room, try_filled, try_grow, try_with_capacity};
use crate::runner::chunk_length;
use crate::{Error, Result, Runner};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// The most links that a result may have, and what to tell a user who asks for more.
#[derive(Debug, Clone, Copy)]
pub struct LinkLimit {
    pub most: usize,
    pub remedy: &'static str,
}

impl LinkLimit {
    /// The most links that 32-bit signed offsets can address.
    pub const WIDEST: LinkLimit = LinkLimit { most: i32::MAX as usize, remedy: "Use fewer links" };

    pub fn new(most: usize, remedy: &'static str) -> Self {
        LinkLimit { most: most.min(Self::WIDEST.most), remedy }
    }

    pub fn check(&self, links: usize) -> Result<()> {
        if links <= self.most { Ok(()) } else { Err(self.exceeded()) }
    }

    pub fn exceeded(&self) -> Error {
        Error::TooManyLinks { limit: self.most, remedy: self.remedy }
    }
}

pub struct Rows<'a> {
    pub sites: usize,
    /// The order in which to visit the sites, where neighbours in space should be neighbours in time.
    pub order: Option<&'a [u32]>,
    /// Rough steps for one row.
    pub work_each: f64,
    pub limit: LinkLimit,
}

impl Rows<'_> {
    pub fn in_order(sites: usize, work_each: f64, limit: LinkLimit) -> Self {
        Rows { sites, order: None, work_each, limit }
    }

    /// `find(scratch, turn, row)` puts in the empty `row` the neighbours of the site whose turn it is, in any
    /// order and perhaps repeated.
    pub fn build<S>(
        &self,
        runner: &Runner,
        scratch: impl Fn() -> S + Sync,
        find: impl Fn(&mut S, usize, &mut Vec<u32>) + Sync,
    ) -> Result<Graph<'static>> {
        let (work, found) = (self.work_each * self.sites as f64, AtomicUsize::new(0));
        let scratch = || (scratch(), Vec::new());
        let chunk = chunk_length(self.work_each);
        let out_of_memory = AtomicBool::new(false);
        let piece = |state: &mut S, row: &mut Vec<u32>, turns: Range<usize>| -> Result<(Vec<u32>, Vec<u32>)> {
            let (mut lengths, mut targets) = (try_with_capacity(turns.len(), "the links")?, Vec::new());
            for turn in turns {
                if found.load(Relaxed) + targets.len() > self.limit.most || out_of_memory.load(Relaxed) {
                    break;
                }
                row.clear();
                find(state, turn, row);
                row.sort_unstable();
                row.dedup();
                lengths.push(row.len() as u32);
                try_grow(&mut targets, row.len(), "the links")?;
                targets.extend_from_slice(row);
            }
            // All the links will be copied once more, so stop while `find` still has room to work in.
            let before = found.fetch_add(targets.len(), Relaxed);
            if before >> 18 != (before + targets.len()) >> 18 {
                ensure_room((4 * before).clamp(1 << 20, 1 << 24), "the links")?;
            }
            Ok((lengths, targets))
        };
        // The list of pieces is made first, because the pieces may take all the memory that there is.
        let mut pieces = try_filled((Vec::new(), Vec::new()), self.sites.div_ceil(chunk), "the links")?;
        runner.for_each(work, pieces.iter_mut().enumerate(), scratch, |(state, row), (index, slot), _| match piece(
            state,
            row,
            index * chunk..self.sites.min((index + 1) * chunk),
        ) {
            Ok(found) => *slot = found,
            Err(_) => out_of_memory.store(true, Relaxed),
        })?;
        let links = found.into_inner();
        self.limit.check(links)?;
        if out_of_memory.into_inner() {
            return Err(Error::Memory("the links"));
        }

        let site_at = |turn: usize| self.order.map_or(turn, |order| order[turn] as usize);
        let mut offsets = try_filled(0u32, self.sites + 1, "the links")?;
        let lengths = pieces.iter().flat_map(|(lengths, _)| lengths);
        lengths.enumerate().for_each(|(turn, &length)| offsets[site_at(turn) + 1] = length);
        (1..offsets.len()).for_each(|site| offsets[site] += offsets[site - 1]);
        let (mut targets, mut turn) = (try_filled(0, links, "the links")?, 0);
        for (lengths, found) in pieces {
            let mut rest = &found[..];
            for length in lengths {
                let (row, later) = rest.split_at(length as usize);
                targets[offsets[site_at(turn)] as usize..][..row.len()].copy_from_slice(row);
                (rest, turn) = (later, turn + 1);
            }
        }
        Ok(Graph::from_sorted(offsets, targets))
    }
}
