//! The one weights type: a [`Graph`] with a finite number on each link.

pub mod constants;
pub mod style;

use crate::memory::try_collect;
use crate::neighbours::Graph;
use crate::runner::chunk_length;
use crate::simd::{prefetch, sum_of, vectorised};
use crate::{Error, Result, Runner};
use std::borrow::Cow;
use std::ops::Range;

#[derive(Debug, Clone, PartialEq)]
pub struct Weights<'a> {
    graph: Graph<'a>,
    values: Cow<'a, [f64]>,
}

/// A link and its reverse, by their positions among all links. Without a reverse, `reverse` is `link`.
#[derive(Clone, Copy, Default)]
pub struct UpwardLink {
    pub from: u32,
    pub to: u32,
    pub link: u32,
    pub reverse: u32,
    pub has_reverse: bool,
}

impl<'a> Weights<'a> {
    pub fn new(graph: Graph<'a>, values: impl Into<Cow<'a, [f64]>>) -> Result<Self> {
        let values = values.into();
        if values.len() != graph.link_count() {
            return Err(Error::Damaged("there is not one weight for each link"));
        }
        // Zero times any finite number is zero.
        let all_finite = vectorised(
            #[inline(always)]
            || sum_of(&values, |value| value * 0.0) == 0.0,
        );
        match if all_finite { None } else { values.iter().position(|value| !value.is_finite()) } {
            Some(link) => Err(Error::WeightNotFinite { site: graph.source_of(link) }),
            None => Ok(Weights { graph, values }),
        }
    }

    pub fn binary(graph: Graph<'a>) -> Self {
        Weights { values: vec![1.0; graph.link_count()].into(), graph }
    }

    #[inline(always)]
    pub fn graph(&self) -> &Graph<'a> {
        &self.graph
    }

    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    #[inline(always)]
    pub fn sites(&self) -> usize {
        self.graph.sites()
    }

    #[inline(always)]
    pub fn row_values(&self, site: usize) -> &[f64] {
        &self.values[self.graph.span(site)]
    }

    /// A site's neighbours with their weights.
    #[inline(always)]
    pub fn row(&self, site: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone {
        self.graph.row(site).iter().zip(self.row_values(site)).map(|(&target, &weight)| (target as usize, weight))
    }

    pub fn row_sums(&self) -> Vec<f64> {
        (0..self.sites()).map(|site| self.row_values(site).iter().fold(0.0, |sum, weight| sum + weight)).collect()
    }

    pub fn column_sums(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.sites()];
        self.graph.targets().iter().zip(self.values()).for_each(|(&target, weight)| sums[target as usize] += weight);
        sums
    }

    pub fn transpose(&self) -> Weights<'static> {
        let (graph, values) = self.graph.transpose_with(|link| self.values[link]);
        Weights { graph, values: values.into() }
    }

    /// The same weights with every row in increasing order.
    pub fn sorted(&self) -> Weights<'_> {
        match self.graph.is_sorted() {
            true => Weights { graph: self.graph.borrowed(), values: Cow::Borrowed(&self.values) },
            false => self.transpose().transpose(),
        }
    }

    /// The weight from one site to another, or zero. The rows must be sorted.
    pub fn between(&self, from: usize, to: usize) -> f64 {
        debug_assert!(self.graph.is_sorted());
        self.graph.row(from).binary_search(&(to as u32)).map_or(0.0, |at| self.row_values(from)[at])
    }

    /// Calls `visit` for each link from one of `sites` to a site that is not lower. The rows must be sorted.
    ///
    /// Finding reverses is all cache misses, so each step runs over a batch and prefetches for the next. No branch
    /// depends on whether a reverse exists, which cannot be predicted.
    #[inline(always)]
    pub fn for_each_upward_link(&self, sites: Range<usize>, mut visit: impl FnMut(UpwardLink)) {
        const BATCH: usize = 256;
        let (offsets, targets, values) = (self.graph.offsets(), self.graph.targets(), self.values());
        let (mut batch, mut count) = (Vec::new(), 0);
        for site in sites.clone() {
            batch.resize(batch.len().max(count + self.graph.span(site).len()), UpwardLink::default());
            for (link, &to) in self.graph.span(site).zip(self.graph.row(site)) {
                batch[count] = UpwardLink { from: site as u32, to, link: link as u32, ..UpwardLink::default() };
                count += usize::from(to as usize >= site);
            }
            if count < BATCH && site + 1 < sites.end {
                continue;
            }
            for up in &batch[..count] {
                prefetch(targets, offsets[up.to as usize] as usize);
                prefetch(targets, offsets[up.to as usize + 1] as usize);
            }
            for up in &mut batch[..count] {
                let (start, row) = (offsets[up.to as usize], self.graph.row(up.to as usize));
                let at = row.partition_point(|&target| target < up.from).min(row.len().saturating_sub(1));
                up.has_reverse = row.get(at) == Some(&up.from);
                let mask = u32::from(up.has_reverse).wrapping_neg();
                up.reverse = ((start + at as u32) & mask) | (up.link & !mask);
                prefetch(values, up.reverse as usize);
            }
            batch[..std::mem::take(&mut count)].iter().for_each(|&up| visit(up));
        }
    }

    /// Half the sum of the weights and their transpose.
    pub fn symmetric_part(&self, runner: &Runner) -> Result<Weights<'static>> {
        self.graph.ensure_room(if self.graph.is_sorted() { 0 } else { 24 })?;
        let sorted = self.sorted();
        let graph = crate::neighbours::sets::symmetrise(&self.graph, runner)?;
        let values = graph.links().map(|(a, b)| 0.5 * sorted.between(a, b) + 0.5 * sorted.between(b, a));
        let values = try_collect(graph.link_count(), values, "the weights")?.into();
        Ok(Weights { graph, values })
    }

    /// The largest difference between the weights of opposite links.
    pub fn asymmetry(&self) -> f64 {
        let sorted = self.sorted();
        let gaps =
            sorted.graph.links().zip(sorted.values()).map(|((a, b), weight)| (weight - sorted.between(b, a)).abs());
        gaps.fold(0.0, f64::max)
    }

    /// The weighted sum of a site's neighbours' values.
    #[inline(always)]
    pub fn lag_at(&self, site: usize, values: &[f64]) -> f64 {
        self.row(site).fold(0.0, |sum, (other, weight)| sum + weight * values[other])
    }

    /// Lags each column of `columns` into `lagged`.
    pub fn lag(&self, columns: &[f64], lagged: &mut [f64], runner: &Runner) -> Result<()> {
        let (sites, chunk) = (self.sites().max(1), chunk_length(self.row_work()));
        let tasks = columns.chunks(sites).zip(lagged.chunks_mut(sites)).flat_map(|(column, lagged)| {
            lagged.chunks_mut(chunk).enumerate().map(move |(index, part)| (column, index * chunk, part))
        });
        let work = self.row_work() * columns.len() as f64;
        runner.for_each(
            work,
            tasks.collect::<Vec<_>>().into_iter(),
            || (),
            |_, (column, first, part), _| {
                (first..).zip(part).for_each(|(site, slot)| *slot = self.lag_at(site, column));
            },
        )
    }

    /// Applies `run` to ranges of rows, each link costing about `link_work` steps; the results are in order.
    pub fn map_rows<T: Send>(
        &self,
        link_work: f64,
        runner: &Runner,
        run: impl Fn(Range<usize>) -> T + Sync,
    ) -> Result<Vec<T>> {
        let each = link_work * self.row_work();
        runner.map_ranges(each * self.sites() as f64, self.sites(), chunk_length(each), || (), |_, rows, _| run(rows))
    }

    fn row_work(&self) -> f64 {
        1.0 + self.graph.mean_degree()
    }
}
