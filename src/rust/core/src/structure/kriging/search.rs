//! The sites that are nearest to a target. Of equally distant ones, the lower row wins.

use crate::neighbours::kdtree::{Bounds, KdTree, lesser, squared_distance};
use crate::neighbours::{Metric, Points};
use crate::structure::places::{arcs, pack, place, splat};
use crate::{Result, Runner};

const LEAF_SIZE: usize = 32;

pub struct Search<'a> {
    points: &'a Points<'a>,
    tree: KdTree<3>,
    count: usize,
    radius: f64,
}

/// The bits of a distance, or of its square, which sort as it does; and a site.
pub type Candidate = (u64, u32);

struct Progress<'a> {
    candidates: &'a mut Vec<Candidate>,
    /// Nothing beyond this squared distance in the tree matters.
    reach: f64,
    next_selection: usize,
}

impl<'a> Search<'a> {
    /// For at most `count` sites within `radius`.
    pub fn new(points: &'a Points, count: usize, radius: f64, runner: &Runner) -> Result<Self> {
        Ok(Search { points, tree: KdTree::new(points, LEAF_SIZE, runner)?, count, radius })
    }

    /// Replaces `found` by the neighbours of a target that are `allowed`, with their distances. The nearest is first.
    pub fn run(&self, targets: &Points, target: usize, allowed: impl Fn(u32) -> bool, found: &mut Vec<Candidate>) {
        let (tree, origin, planar) = (&self.tree, place(targets, target), self.points.metric() == Metric::Planar);
        let at = if planar { origin.map(|value| value * self.points.scale()) } else { origin };
        let (around, mut node) = (Bounds::point(&at), 1);
        while node < tree.leaves().start {
            node *= 2;
            node += usize::from(tree.bounds[node + 1].nearest(&around) < tree.bounds[node].nearest(&around));
        }
        found.clear();
        let reach = self.points.squared_bounds(self.radius).1;
        let mut progress = Progress { candidates: found, reach, next_selection: self.count };
        let scan = |progress: &mut Progress, leaf: usize| {
            let (mut near, mut count) = ([(0, 0); LEAF_SIZE + 1], 0);
            for entry in &tree.entries[tree.span(leaf)] {
                let squared = squared_distance(&entry.at, &at);
                near[count] = (squared.to_bits(), entry.site);
                count += usize::from((squared <= progress.reach) & allowed(entry.site));
            }
            progress.candidates.extend_from_slice(&near[..count]);
            if progress.candidates.len() >= progress.next_selection {
                self.narrow(progress);
            }
        };
        scan(&mut progress, node);
        while node > 1 {
            tree.walk(node ^ 1, &mut progress, |progress, bounds| bounds.nearest(&around) <= progress.reach, scan);
            node /= 2;
        }
        let reach = progress.reach.to_bits();
        found.retain(|candidate| candidate.0 <= reach);
        if planar {
            let unit = 1.0 / self.points.scale();
            found.iter_mut().for_each(|(bits, _)| *bits = (f64::from_bits(*bits).sqrt() * unit).to_bits());
        } else {
            let mut places = Vec::new();
            pack(found.iter().map(|&(_, site)| place(self.points, site as usize)), &mut places);
            let distances = places.iter().flat_map(|places| arcs(self.points.metric(), &splat(origin), places));
            found.iter_mut().zip(distances).for_each(|((bits, _), distance)| *bits = distance.to_bits());
        }
        found.retain(|&(bits, _)| f64::from_bits(bits) <= self.radius);
        let rank = |&(bits, site): &Candidate| u128::from(bits) << 32 | u128::from(site);
        if found.len() > self.count {
            found.select_nth_unstable_by_key(self.count - 1, rank);
            found.truncate(self.count);
        }
        if let Some(nearest) = (0..found.len()).min_by_key(|&index| rank(&found[index])) {
            found.swap(0, nearest);
        }
    }

    /// Drops the candidates that are surely not among the nearest.
    fn narrow(&self, progress: &mut Progress) {
        let last = progress.candidates.select_nth_unstable_by_key(self.count - 1, |candidate| candidate.0).1.0;
        progress.reach = lesser(progress.reach, self.points.widen(f64::from_bits(last)));
        let reach = progress.reach.to_bits();
        progress.candidates.retain(|candidate| candidate.0 <= reach);
        progress.next_selection = progress.candidates.len() * 2;
    }
}
