//! Neighbours within a band of distances.

use super::kdtree::{Bounds, KdTree, squared_distance};
use super::{Graph, LinkLimit, Points, Rows, by_dimension};
use crate::memory::ensure_room;
use crate::runner::chunk_length;
use crate::{Result, Runner};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const LEAF_SIZE: usize = 16;
const PROBES: usize = 64;

#[derive(Debug, Clone, Copy)]
pub struct Band {
    pub lower: f64,
    pub upper: f64,
    pub with_lower: bool,
    pub with_upper: bool,
}

impl Band {
    #[inline(always)]
    pub fn holds(&self, distance: f64) -> bool {
        (distance > self.lower || (self.with_lower && distance == self.lower))
            && (distance < self.upper || (self.with_upper && distance == self.upper))
    }
}

pub fn within(points: &Points, band: Band, limit: LinkLimit, runner: &Runner) -> Result<Graph<'static>> {
    by_dimension!(points, search_all(points, band, limit, runner))
}

fn search_all<const D: usize>(
    points: &Points,
    band: Band,
    limit: LinkLimit,
    runner: &Runner,
) -> Result<Graph<'static>> {
    let sites = points.count();
    let (lower, upper) = (points.squared_bounds(band.lower), points.squared_bounds(band.upper));
    let search = Search { tree: KdTree::<D>::new(points, LEAF_SIZE, runner)?, points, band, lower, upper };

    let (mut scratch, mut row) = (Nearby::default(), Vec::new());
    let probes = (0..sites).step_by(sites.div_ceil(PROBES).max(1));
    let sizes: Vec<usize> = probes.map(|position| search.count(&mut scratch, position, &mut row)).collect();
    let degree = sizes.iter().sum::<usize>() as f64 / sizes.len().max(1) as f64;
    let work_each = 150.0 + 20.0 * degree;

    // Where the probes come near the limit, count exactly before storing anything.
    if degree * sites as f64 > limit.most as f64 / 8.0 {
        let found = AtomicUsize::new(0);
        let scratch = || (Nearby::default(), Vec::new());
        runner.map_ranges(f64::INFINITY, sites, chunk_length(work_each), scratch, |(nearby, row), positions, _| {
            if found.load(Relaxed) <= limit.most {
                found.fetch_add(positions.map(|position| search.count(nearby, position, row)).sum(), Relaxed);
            }
        })?;
        let links = found.into_inner();
        limit.check(links)?;
        ensure_room(8 * links, "the links")?;
    }
    let order = search.tree.order();
    let rows = Rows { sites, order: Some(&order), work_each, limit };
    rows.build(runner, Nearby::default, |nearby, position, row| search.find(nearby, position, row))
}

struct Search<'a, const D: usize> {
    tree: KdTree<D>,
    points: &'a Points<'a>,
    band: Band,
    lower: (f64, f64),
    upper: (f64, f64),
}

/// The leaves in reach of one leaf, found once for all its points.
#[derive(Default)]
struct Nearby {
    of: usize,
    leaves: Vec<usize>,
}

impl<const D: usize> Search<'_, D> {
    #[inline(always)]
    fn in_reach(&self, a: &Bounds<D>, b: &Bounds<D>) -> bool {
        let lower_is_open = self.band.lower > 0.0 || !self.band.with_lower;
        let too_near = |squared: f64| squared < self.lower.0 || squared == 0.0;
        a.nearest(b) <= self.upper.1 && !(lower_is_open && too_near(a.farthest(b)))
    }

    fn find(&self, nearby: &mut Nearby, position: usize, row: &mut Vec<u32>) {
        let (tree, query) = (&self.tree, &self.tree.entries[position]);
        let home = tree.leaf_of(position);
        if nearby.of != home {
            nearby.of = home;
            nearby.leaves.clear();
            tree.walk(1, &mut nearby.leaves, |_, bounds| self.in_reach(bounds, &tree.bounds[home]), Vec::push);
        }
        let at = Bounds::point(&query.at);
        let mut found = [(0.0, 0); LEAF_SIZE + 1];
        for &leaf in nearby.leaves.iter().filter(|&&leaf| self.in_reach(&tree.bounds[leaf], &at)) {
            let mut count = 0;
            for entry in &tree.entries[tree.span(leaf)] {
                found[count] = (squared_distance(&entry.at, &query.at), entry.site);
                count += usize::from((found[count].0 <= self.upper.1) & (entry.site != query.site));
            }
            let inside = |&&(squared, site): &&(f64, u32)| {
                (squared > self.lower.1 && squared < self.upper.0)
                    || self.band.holds(self.points.distance_given(query.site as usize, site as usize, squared))
            };
            row.extend(found[..count].iter().filter(inside).map(|candidate| candidate.1));
        }
    }

    fn count(&self, nearby: &mut Nearby, position: usize, row: &mut Vec<u32>) -> usize {
        row.clear();
        self.find(nearby, position, row);
        row.len()
    }
}
