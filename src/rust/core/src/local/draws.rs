//! Random stand-ins for a site's neighbours.

use crate::random::{LONG_BATCH, Stream};
use crate::simd::{Groups, LANES, Lanes};

/// Up to this many neighbours, comparing all pairs finds repeats faster than marking does.
const FEW: usize = 24;

/// The sites picked for some draws: for each group of eight draws, an entry for each neighbour.
#[derive(Default)]
pub struct Picks {
    sites: Vec<u32>,
    marks: Vec<bool>,
}

impl Picks {
    pub fn entries(&self, count: usize) -> &[Lanes<u32>] {
        &self.sites.as_groups().0[..count]
    }

    /// Makes `count` entries, uniform on the `others` sites that are not `site`.
    #[inline(always)]
    pub fn draw(&mut self, stream: &mut Stream, count: usize, others: u32, site: u32) {
        let length = count * LANES;
        self.sites.resize(self.sites.len().max(length + LONG_BATCH), 0);
        stream.fill_below(&mut self.sites, length, others);
        self.sites[..length].iter_mut().for_each(|pick| *pick = skip(*pick, site));
    }

    /// Draws again wherever a draw has picked a site twice, which leaves it uniform on distinct sites.
    #[inline(always)]
    pub fn make_distinct(&mut self, stream: &mut Stream, count: usize, neighbours: usize, others: u32, site: u32) {
        self.marks.resize(others as usize + 1, false);
        for group in self.sites.as_groups_mut::<LANES>().0[..count].chunks_mut(neighbours) {
            if neighbours <= FEW && !has_repeat(group) {
                continue;
            }
            for lane in 0..LANES {
                for entry in group.iter_mut() {
                    while std::mem::replace(&mut self.marks[entry[lane] as usize], true) {
                        entry[lane] = skip(stream.below(others), site);
                    }
                }
                group.iter().for_each(|entry| self.marks[entry[lane] as usize] = false);
            }
        }
    }

    /// Takes `groups` groups from `pick(draw, neighbour)`, which counts the sites other than `site`.
    pub fn copy(&mut self, groups: usize, neighbours: usize, site: u32, pick: impl Fn(usize, usize) -> u32) {
        self.sites.clear();
        for group in 0..groups {
            for neighbour in 0..neighbours {
                self.sites.extend((0..LANES).map(|lane| skip(pick(group * LANES + lane, neighbour), site)));
            }
        }
    }
}

#[inline(always)]
fn skip(pick: u32, site: u32) -> u32 {
    // Sites are below 2^31, and vectors compare signed numbers faster.
    pick + u32::from(pick as i32 >= site as i32)
}

#[inline(always)]
fn has_repeat(group: &[Lanes<u32>]) -> bool {
    let mut closest = [u32::MAX; LANES];
    for (index, later) in group.iter().enumerate() {
        for earlier in &group[..index] {
            (0..LANES).for_each(|lane| closest[lane] = closest[lane].min(earlier[lane] ^ later[lane]));
        }
    }
    closest.contains(&0)
}
