//! Directed links between sites, as sparse rows.

use crate::memory::{ensure_room, try_filled};
use crate::simd::vectorised;
use crate::{Error, Result};
use std::borrow::Cow;
use std::ops::Range;

/// Row `i` is `targets[offsets[i]..offsets[i + 1]]`. Every target is a site, and no row repeats one.
#[derive(Debug, Clone, PartialEq)]
pub struct Graph<'a> {
    offsets: Cow<'a, [u32]>,
    targets: Cow<'a, [u32]>,
    sorted: bool,
}

impl<'a> Graph<'a> {
    /// Checks the links once, so that kernels can trust them.
    pub fn new(offsets: impl Into<Cow<'a, [u32]>>, targets: impl Into<Cow<'a, [u32]>>) -> Result<Self> {
        let (offsets, targets) = (offsets.into(), targets.into());
        if offsets.first() != Some(&0) || offsets.last().map(|&end| end as usize) != Some(targets.len()) {
            return Err(Error::Damaged("the row offsets do not span the links"));
        }
        if !offsets.is_sorted() {
            return Err(Error::Damaged("the row offsets decrease"));
        }
        let mut graph = Graph { offsets, targets, sorted: false };
        graph.check_range()?;
        graph.sorted = graph.rows_increase();
        if !graph.sorted {
            graph.check_repeats()?;
        }
        Ok(graph)
    }

    /// For builders whose rows are in range and strictly increasing by construction.
    pub(crate) fn from_sorted(offsets: Vec<u32>, targets: Vec<u32>) -> Self {
        let graph = Graph { offsets: offsets.into(), targets: targets.into(), sorted: true };
        debug_assert!(graph.check_range().is_ok() && graph.rows_increase());
        graph
    }

    fn check_range(&self) -> Result<()> {
        let sites = self.sites();
        let largest = vectorised(
            #[inline(always)]
            || self.targets.iter().fold(0, |largest, &target| target.max(largest)),
        );
        if (largest as usize) < sites {
            return Ok(());
        }
        let Some(link) = self.targets.iter().position(|&target| target as usize >= sites) else { return Ok(()) };
        let neighbour = (i64::from(self.targets[link] as i32) + 1).to_string();
        Err(Error::NeighbourOutOfRange { site: self.source_of(link), neighbour, sites })
    }

    /// Rows increase if every descent in the targets falls between two rows.
    fn rows_increase(&self) -> bool {
        let targets = &self.targets[..];
        let descents = vectorised(
            #[inline(always)]
            || targets.iter().zip(targets.iter().skip(1)).map(|(a, b)| u32::from(a >= b)).sum::<u32>(),
        );
        let starts = self.offsets.windows(2).filter(|row| row[0] > 0 && row[0] < row[1]).map(|row| row[0] as usize);
        descents == starts.map(|start| u32::from(targets[start - 1] >= targets[start])).sum()
    }

    fn check_repeats(&self) -> Result<()> {
        let mut last_seen_in = try_filled(u32::MAX, self.sites(), "the links")?;
        for (site, target) in self.links() {
            if std::mem::replace(&mut last_seen_in[target], site as u32) == site as u32 {
                return Err(Error::RepeatedNeighbour { site, neighbour: target });
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn sites(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn link_count(&self) -> usize {
        self.targets.len()
    }

    pub fn mean_degree(&self) -> f64 {
        self.link_count() as f64 / self.sites().max(1) as f64
    }

    #[inline(always)]
    pub fn offsets(&self) -> &[u32] {
        &self.offsets
    }

    #[inline(always)]
    pub fn targets(&self) -> &[u32] {
        &self.targets
    }

    /// The positions of a site's links among all links.
    #[inline(always)]
    pub fn span(&self, site: usize) -> Range<usize> {
        self.offsets[site] as usize..self.offsets[site + 1] as usize
    }

    #[inline(always)]
    pub fn row(&self, site: usize) -> &[u32] {
        &self.targets[self.span(site)]
    }

    /// Every link as (source, target), in order.
    pub fn links(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        (0..self.sites()).flat_map(|site| self.row(site).iter().map(move |&target| (site, target as usize)))
    }

    pub fn source_of(&self, link: usize) -> usize {
        self.offsets.partition_point(|&start| start as usize <= link) - 1
    }

    pub fn is_sorted(&self) -> bool {
        self.sorted
    }

    pub fn borrowed(&self) -> Graph<'_> {
        Graph { offsets: Cow::Borrowed(&self.offsets), targets: Cow::Borrowed(&self.targets), sorted: self.sorted }
    }

    /// Fails unless there is memory for copies of this graph that take so many bytes for each link.
    pub fn ensure_room(&self, bytes_per_link: usize) -> Result<()> {
        ensure_room(bytes_per_link * self.link_count() + 16 * self.sites(), "a copy of the links")
    }

    /// Turns every link round, and carries `label(link)` along with it. The rows come out sorted.
    pub fn transpose_with<T: Copy + Default>(&self, label: impl Fn(usize) -> T) -> (Graph<'static>, Vec<T>) {
        // Shifted by one, so that the cursors end as the offsets.
        let mut offsets = vec![0u32; self.sites() + 2];
        self.targets.iter().for_each(|&target| offsets[target as usize + 2] += 1);
        (2..offsets.len()).for_each(|site| offsets[site] += offsets[site - 1]);
        let (mut sources, mut labels) = (vec![0; self.link_count()], vec![T::default(); self.link_count()]);
        for site in 0..self.sites() {
            for (link, &target) in self.span(site).zip(self.row(site)) {
                let cursor = &mut offsets[target as usize + 1];
                (sources[*cursor as usize], labels[*cursor as usize]) = (site as u32, label(link));
                *cursor += 1;
            }
        }
        offsets.pop();
        (Graph::from_sorted(offsets, sources), labels)
    }

    pub fn transpose(&self) -> Graph<'static> {
        self.transpose_with(|_| ()).0
    }

    /// The same links with every row in increasing order.
    pub fn sorted(&self) -> Graph<'_> {
        if self.sorted { self.borrowed() } else { self.transpose().transpose() }
    }

    pub fn is_symmetric(&self) -> bool {
        // In sorted rows, the links into a site arrive in the order of its own links out.
        let graph = self.sorted();
        let mut cursors = graph.offsets[..graph.sites()].to_vec();
        graph.links().all(|(site, target)| {
            let link = cursors[target] as usize;
            cursors[target] += 1;
            link < graph.span(target).end && graph.targets[link] as usize == site
        })
    }

    /// The links among the kept sites, renumbered, with the position that each had.
    pub fn subset(&self, keep: &[bool]) -> (Graph<'static>, Vec<u32>) {
        assert_eq!(keep.len(), self.sites());
        let mut kept = 0;
        let number = |&keep: &bool| {
            kept += u32::from(keep);
            kept.wrapping_sub(1)
        };
        let numbers: Vec<u32> = keep.iter().map(number).collect();
        let (mut offsets, links) = (vec![0], self.link_count());
        let (mut targets, mut origins) = (Vec::with_capacity(links), Vec::with_capacity(links));
        for site in (0..self.sites()).filter(|&site| keep[site]) {
            for link in self.span(site).filter(|&link| keep[self.targets[link] as usize]) {
                targets.push(numbers[self.targets[link] as usize]);
                origins.push(link as u32);
            }
            offsets.push(targets.len() as u32);
        }
        (Graph { offsets: offsets.into(), targets: targets.into(), sorted: self.sorted }, origins)
    }
}
