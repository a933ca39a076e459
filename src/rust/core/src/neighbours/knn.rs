//! The k nearest neighbours of every point. Of equally distant points, the lower row wins.

use super::kdtree::{Bounds, Entry, KdTree, greater, lesser, squared_distance};
use super::{Graph, LinkLimit, Points, by_dimension};
use crate::error::require;
use crate::memory::{try_collect, try_filled};
use crate::runner::chunk_length;
use crate::{Result, Runner};

const LEAF_SIZE: usize = 16;
/// Up to this k, a sorted list tracks the k-th distance; beyond it, selection now and then is cheaper.
const SORTED_UP_TO: usize = 24;

/// For each point in turn, its `k` nearest others, nearest first.
pub fn nearest(points: &Points, k: usize, limit: LinkLimit, runner: &Runner) -> Result<Vec<u32>> {
    require(k >= 1 && k < points.count(), "`k` must be at least 1 and less than the number of points.")?;
    limit.check(points.count().saturating_mul(k))?;
    by_dimension!(points, search_all(points, k, runner))
}

/// The graph of a table of neighbours, in which `neighbour(site, rank)` is not yet known to be valid.
pub fn table_to_graph(
    sites: usize,
    k: usize,
    neighbour: impl Fn(usize, usize) -> u32 + Sync,
    runner: &Runner,
) -> Result<Graph<'static>> {
    LinkLimit::WIDEST.check(sites.saturating_mul(k))?;
    let offsets = try_collect(sites + 1, (0..=sites).map(|site| (site * k) as u32), "the links")?;
    let mut targets = try_filled(0, sites * k, "the links")?;
    let chunk = chunk_length(8.0 * k as f64);
    let tasks = targets.chunks_mut((chunk * k).max(1)).enumerate();
    runner.for_each(
        8.0 * (sites * k) as f64,
        tasks,
        || (),
        |_, (index, rows), _| {
            for (site, row) in (index * chunk..).zip(rows.chunks_mut(k)) {
                row.iter_mut().enumerate().for_each(|(rank, target)| *target = neighbour(site, rank));
                row.sort_unstable();
            }
        },
    )?;
    Graph::new(offsets, targets)
}

fn search_all<const D: usize>(points: &Points, k: usize, runner: &Runner) -> Result<Vec<u32>> {
    let tree = KdTree::<D>::new(points, LEAF_SIZE, runner)?;
    let mut by_position = try_filled(0, points.count() * k, "the neighbours")?;
    let work_each = (25 * k * D * D / 2) as f64 + 200.0;
    let chunk = chunk_length(work_each);
    let tasks = by_position.chunks_mut(chunk * k).enumerate();
    runner.for_each(
        work_each * points.count() as f64,
        tasks,
        || Search::new(k),
        |search, (index, rows), _| {
            for (position, row) in (index * chunk..).zip(rows.chunks_mut(k)) {
                search.run(&tree, points, position, row);
            }
        },
    )?;
    let mut table = try_filled(0, by_position.len(), "the neighbours")?;
    for (entry, row) in tree.entries.iter().zip(by_position.chunks(k)) {
        table[entry.site as usize * k..][..k].copy_from_slice(row);
    }
    Ok(table)
}

struct Search {
    k: usize,
    /// Squared embedded distance and site of every point that could still be among the nearest.
    candidates: Vec<(f64, u32)>,
    /// The k smallest squared distances so far, for small k.
    smallest: Vec<f64>,
    next_selection: usize,
    /// Nothing beyond this squared distance matters.
    reach: f64,
}

impl Search {
    fn new(k: usize) -> Self {
        let smallest = vec![0.0; if k <= SORTED_UP_TO { k } else { 0 }];
        Search { k, candidates: Vec::new(), smallest, next_selection: 0, reach: 0.0 }
    }

    fn run<const D: usize>(&mut self, tree: &KdTree<D>, points: &Points, position: usize, row: &mut [u32]) {
        let query = &tree.entries[position];
        let at = Bounds::point(&query.at);
        self.restart();
        let mut node = tree.leaf_of(position);
        self.scan(&tree.entries[tree.span(node)], query, points);
        while node > 1 && self.reach >= 0.0 {
            let scan = |search: &mut Self, leaf| search.scan(&tree.entries[tree.span(leaf)], query, points);
            tree.walk(node ^ 1, self, |search, bounds| bounds.nearest(&at) <= search.reach, scan);
            node /= 2;
        }
        if self.reach < 0.0 {
            self.take_first_copies(tree, query);
        } else {
            let reach = self.reach;
            self.candidates.retain(|candidate| candidate.0 <= reach);
        }
        for (distance, site) in &mut self.candidates {
            *distance = points.distance_given(query.site as usize, *site as usize, *distance);
        }
        self.candidates
            .sort_unstable_by_key(|&(distance, site)| u128::from(distance.to_bits()) << 32 | u128::from(site));
        row.iter_mut().zip(&self.candidates).for_each(|(slot, candidate)| *slot = candidate.1);
    }

    fn restart(&mut self) {
        self.candidates.clear();
        self.smallest.fill(f64::INFINITY);
        (self.next_selection, self.reach) = (self.k, f64::INFINITY);
    }

    /// Takes in a leaf. The reach turns negative once k copies of the query itself are known.
    #[inline(always)]
    fn scan<const D: usize>(&mut self, leaf: &[Entry<D>], query: &Entry<D>, points: &Points) {
        let before = self.candidates.len();
        let mut found = [(0.0, 0); LEAF_SIZE + 1];
        let mut count = 0;
        for entry in leaf {
            found[count] = (squared_distance(&entry.at, &query.at), entry.site);
            count += usize::from((found[count].0 <= self.reach) & (entry.site != query.site));
        }
        self.candidates.extend_from_slice(&found[..count]);
        let kth = if self.k <= SORTED_UP_TO {
            for &(mut squared, _) in &self.candidates[before..] {
                for slot in &mut self.smallest {
                    (*slot, squared) = (lesser(*slot, squared), greater(*slot, squared));
                }
            }
            self.smallest[self.k - 1]
        } else if self.candidates.len() >= self.next_selection {
            let kth = self.candidates.select_nth_unstable_by_key(self.k - 1, |candidate| candidate.0.to_bits()).1.0;
            self.candidates.retain(|candidate| candidate.0 <= points.widen(kth));
            self.next_selection = self.candidates.len() * 3 / 2;
            kth
        } else {
            return;
        };
        self.reach = if kth == 0.0 { -1.0 } else { points.widen(kth) };
    }

    /// Copies of a point lie in row order from leaf to leaf, so the first leaves that hold k of them suffice.
    fn take_first_copies<const D: usize>(&mut self, tree: &KdTree<D>, query: &Entry<D>) {
        let (k, at) = (self.k, Bounds::point(&query.at));
        let is_copy = |entry: &&Entry<D>| entry.site != query.site && squared_distance(&entry.at, &query.at) == 0.0;
        self.candidates.clear();
        let enter = |found: &Vec<_>, bounds: &Bounds<D>| found.len() < k && bounds.nearest(&at) == 0.0;
        tree.walk(1, &mut self.candidates, enter, |found, leaf| {
            found.extend(tree.entries[tree.span(leaf)].iter().filter(is_copy).map(|entry| (0.0, entry.site)));
        });
    }
}
