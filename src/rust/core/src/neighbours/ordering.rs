//! Orders of the sites: by a key, or so that neighbours stay close, which spares the cache.

use super::Graph;
use crate::Result;
use crate::memory::try_filled;
use crate::simd::prefetch;

/// The sites in breadth-first order (Cuthill and McKee 1969), following the links of all the graphs.
pub fn breadth_first<const N: usize>(graphs: [&Graph; N]) -> Vec<u32> {
    let sites = graphs[0].sites();
    // One spare entry lets every link write to the queue without a branch.
    let (mut order, mut seen) = (vec![0u32; sites + 1], vec![false; sites]);
    let (mut queued, mut unseen) = (0, 0);
    for head in 0..sites {
        if head == queued {
            unseen += seen[unseen..].iter().take_while(|&&seen| seen).count();
            (seen[unseen], order[queued]) = (true, unseen as u32);
            queued += 1;
        }
        let ahead = |steps: usize| order[(head + steps).min(queued - 1)] as usize;
        let (site, soon, later) = (order[head] as usize, ahead(8), ahead(16));
        for graph in graphs {
            prefetch(graph.offsets(), later);
            prefetch(graph.targets(), graph.offsets()[soon] as usize);
            for &other in graph.row(site) {
                order[queued] = other;
                queued += usize::from(!std::mem::replace(&mut seen[other as usize], true));
            }
        }
    }
    order.truncate(sites);
    order
}

/// The position of each site in an order.
pub fn positions(order: &[u32]) -> Vec<u32> {
    let mut positions = vec![0; order.len()];
    order.iter().enumerate().for_each(|(position, &site)| positions[site as usize] = position as u32);
    positions
}

/// The sites in compact patches of at most `size`, each grown breadth first from the edge of a recent one.
/// A patch has few links to the outside, where a stretch of a breadth-first order is a thin strip.
pub fn in_patches(graph: &Graph, size: usize) -> Vec<u32> {
    let sites = graph.sites();
    let (mut order, mut seen) = (vec![0u32; sites + 1], vec![false; sites]);
    let (mut seeds, mut queued, mut unseen, mut start) = (Vec::new(), 0, 0, 0);
    let mut is_seed = vec![false; sites];
    for head in 0..sites {
        if head == queued {
            let seed = std::iter::from_fn(|| seeds.pop()).find(|&seed: &u32| !seen[seed as usize]);
            let seed = seed.unwrap_or_else(|| {
                unseen += seen[unseen..].iter().take_while(|&&seen| seen).count();
                unseen as u32
            });
            (seen[seed as usize], order[queued], start) = (true, seed, queued);
            queued += 1;
        }
        let ahead = |steps: usize| order[(head + steps).min(queued - 1)] as usize;
        prefetch(graph.targets(), graph.offsets()[ahead(3)] as usize);
        let row = graph.row(order[head] as usize);
        if queued - start < size {
            for &other in row {
                prefetch(graph.offsets(), other as usize);
                order[queued] = other;
                queued += usize::from(!std::mem::replace(&mut seen[other as usize], true));
            }
        } else if let Some(&other) = row.iter().find(|&&other| !seen[other as usize] & !is_seed[other as usize]) {
            is_seed[other as usize] = true;
            seeds.push(other);
        }
    }
    order.truncate(sites);
    order
}

/// Where the run of each key below `count` starts, and the positions of the `keys` in those runs.
pub(super) fn counting_sort(keys: &[u32], count: usize, purpose: &'static str) -> Result<(Vec<u32>, Vec<u32>)> {
    // Shifted by one, so that the cursors end as the starts.
    let mut starts = try_filled(0u32, count + 2, purpose)?;
    keys.iter().for_each(|&key| starts[key as usize + 2] += 1);
    (2..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
    let mut positions = try_filled(0, keys.len(), purpose)?;
    for (position, &key) in keys.iter().enumerate() {
        positions[starts[key as usize + 1] as usize] = position as u32;
        starts[key as usize + 1] += 1;
    }
    starts.pop();
    Ok((starts, positions))
}
