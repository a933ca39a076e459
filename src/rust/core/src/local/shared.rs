//! One table of draws for all sites, as in GeoDa's lookup method (Anselin, Li and Koschinsky 2022).
//!
//! The table never picks the last site. Where it picks the site under test, the last site stands in.

use super::draws::Picks;
use crate::Result;
use crate::global::Similarity;
use crate::memory::{try_filled, try_with_capacity};
use crate::random::{Key, Stream};
use crate::simd::{Aligned, Groups, LANES, Lanes, vectorised};
use std::ops::Range;

/// Groups of draws that one step keeps in registers.
const STEP: usize = 4;

pub struct Table {
    /// The most neighbours of any site.
    width: usize,
    groups: usize,
    /// For each group of draws, the sites picked for each neighbour.
    picks: Picks,
    /// For each variable and neighbour, the picked values of all groups.
    values: Vec<Aligned<Lanes>>,
    /// Every (site, draw) where the draw picks the site, sorted; and for each site, whether it has any.
    appearances: Vec<(u32, u32)>,
    appears: Vec<bool>,
}

impl Table {
    pub fn new(key: &Key, columns: &[f64], sites: usize, width: usize, draws: usize, distinct: bool) -> Result<Self> {
        let (groups, others) = (draws.div_ceil(LANES).next_multiple_of(STEP), sites as u32 - 1);
        let mut values =
            try_filled(Aligned([0.0; LANES]), columns.len() / sites * width * groups, "the table of draws")?;
        let (mut stream, mut picks) = (Stream::new(key, u64::MAX), Picks::reserved(groups * width)?);
        vectorised(
            #[inline(always)]
            || picks.draw(&mut stream, groups * width, others, others),
        );
        if distinct {
            picks.make_distinct(&mut stream, groups * width, width, others, others);
        }
        let mut appearances = try_with_capacity(groups * width * LANES, "the table of draws")?;
        for (index, entry) in picks.entries(groups * width).iter().enumerate() {
            let (group, neighbour) = (index / width, index % width);
            for (variable, column) in columns.chunks(sites).enumerate() {
                values[(variable * width + neighbour) * groups + group].0 = entry.map(|pick| column[pick as usize]);
            }
            appearances.extend(entry.iter().zip((group * LANES) as u32..).map(|(&pick, draw)| (pick, draw)));
        }
        appearances.sort_unstable();
        let mut appears = vec![false; sites];
        appearances.iter().for_each(|&(site, _)| appears[site as usize] = true);
        Ok(Table { width, groups, picks, values, appearances, appears })
    }

    /// Adds one variable's terms to `sums`, whose length is a multiple of four and whose first group is `first`.
    #[inline(always)]
    pub fn add(
        &self,
        similarity: &impl Similarity,
        variable: usize,
        own: f64,
        row: &[f64],
        first: usize,
        sums: &mut [Lanes],
    ) {
        for (start, sums) in (first..).step_by(STEP).zip(sums.as_groups_mut::<STEP>().0) {
            let mut partial = *sums;
            for (neighbour, &weight) in row.iter().enumerate() {
                let values = &self.values[(variable * self.width + neighbour) * self.groups + start..][..STEP];
                for (partial, values) in partial.iter_mut().zip(values) {
                    (0..LANES).for_each(|lane| partial[lane] += weight * similarity.of(own, values.0[lane]));
                }
            }
            *sums = partial;
        }
    }

    pub fn picks_site(&self, site: usize) -> bool {
        self.appears[site]
    }

    /// Those of `draws` that pick `site` itself.
    pub fn draws_with(&self, site: usize, draws: Range<usize>) -> impl Iterator<Item = usize> {
        let entries = if self.appears[site] { &self.appearances[..] } else { &[] };
        let first = entries.partition_point(|&entry| entry < (site as u32, draws.start as u32));
        let wanted = move |entry: &&(u32, u32)| entry.0 as usize == site && (entry.1 as usize) < draws.end;
        entries[first..].iter().take_while(wanted).map(|entry| entry.1 as usize)
    }

    pub fn pick(&self, draw: usize, neighbour: usize) -> usize {
        self.picks.entries(self.groups * self.width)[draw / LANES * self.width + neighbour][draw % LANES] as usize
    }
}
