//! Between a graph of sites and a graph of the blocks that they belong to.

use super::ordering::counting_sort;
use super::{Graph, LinkLimit, Rows};
use crate::error::require;
use crate::{Result, Runner};

/// The block of each site, and the sites of each block.
pub struct Blocks<'a> {
    block_of: &'a [u32],
    starts: Vec<u32>,
    members: Vec<u32>,
}

impl<'a> Blocks<'a> {
    pub fn new(block_of: &'a [u32], count: usize) -> Result<Self> {
        require(block_of.iter().all(|&block| (block as usize) < count), "A site is in no block.")?;
        let (starts, members) = counting_sort(block_of, count, "the blocks")?;
        Ok(Blocks { block_of, starts, members })
    }

    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    fn members(&self, block: usize) -> &[u32] {
        &self.members[self.starts[block] as usize..self.starts[block + 1] as usize]
    }

    /// Links each site to every site in the blocks that its own block is linked to.
    pub fn expand(&self, of_blocks: &Graph, limit: LinkLimit, runner: &Runner) -> Result<Graph<'static>> {
        require(of_blocks.sites() == self.count(), "The neighbours and the blocks differ in number.")?;
        let pairs = of_blocks.links().map(|(from, to)| self.members(from).len() * self.members(to).len());
        let (links, sites) = (pairs.fold(0, usize::saturating_add), self.block_of.len());
        limit.check(links)?;
        let find = |_: &mut (), site: usize, row: &mut Vec<u32>| {
            for &block in of_blocks.row(self.block_of[site] as usize) {
                row.extend_from_slice(self.members(block as usize));
            }
        };
        Rows::in_order(sites, 20.0 + 10.0 * links as f64 / sites.max(1) as f64, limit).build(runner, || (), find)
    }

    /// Links two blocks wherever a site of one is linked to a site of the other.
    pub fn contract(&self, of_sites: &Graph, runner: &Runner) -> Result<Graph<'static>> {
        require(of_sites.sites() == self.block_of.len(), "The neighbours and the sites differ in number.")?;
        of_sites.ensure_room(8)?;
        let find = |_: &mut (), block: usize, row: &mut Vec<u32>| {
            let reached = self.members(block).iter().flat_map(|&site| of_sites.row(site as usize));
            row.extend(reached.map(|&site| self.block_of[site as usize]));
        };
        let work_each = 20.0 + 10.0 * of_sites.link_count() as f64 / self.count().max(1) as f64;
        Rows::in_order(self.count(), work_each, LinkLimit::WIDEST).build(runner, || (), find)
    }
}
