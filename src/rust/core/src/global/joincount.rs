//! Join counts (Cliff and Ord 1981, section 1.4): the weight of the links within and between classes.

use super::Statistic;
use super::pairs::{Pair, Window};
use crate::Result;
use crate::error::try_filled;
use crate::simd::{LANES, Lanes};
use crate::weights::Weights;

/// The summed weights from each class (rows) to each class (columns), by columns.
pub fn join_table(weights: &Weights, classes: &[u32], class_count: usize) -> Result<Vec<f64>> {
    let mut table = try_filled(0.0, class_count * class_count, "the table of joins")?;
    for (site, &class) in classes.iter().enumerate() {
        for (other, weight) in weights.row(site) {
            table[class as usize + classes[other] as usize * class_count] += weight;
        }
    }
    Ok(table)
}

/// The summed weights of the links within each class.
pub struct SameClass {
    pub classes: usize,
}

/// Classes that one pass over the pairs keeps in registers.
const GROUP: usize = 4;

impl Statistic for SameClass {
    type Value = u16;
    const SYMMETRIC: bool = true;

    fn outputs(&self) -> usize {
        self.classes
    }

    #[inline(always)]
    fn add_pairs(&self, pairs: &[Pair], window: &Window<u16>, sums: &mut [Lanes]) {
        if self.classes > 3 * GROUP {
            return add_many_classes(pairs, window, sums);
        }
        for (group, sums) in sums.chunks_mut(GROUP).enumerate() {
            let mut partial = [[0.0; LANES]; GROUP];
            for pair in pairs {
                let (a, b) = window.ends(pair);
                for (offset, partial) in partial.iter_mut().enumerate() {
                    let class = (group * GROUP + offset) as u16;
                    for lane in 0..LANES {
                        partial[lane] += if (a[lane] == class) & (b[lane] == class) { pair.weight } else { 0.0 };
                    }
                }
            }
            for (sum, partial) in sums.iter_mut().zip(partial) {
                (0..LANES).for_each(|lane| sum[lane] += partial[lane]);
            }
        }
    }
}

#[inline(always)]
fn add_many_classes(pairs: &[Pair], window: &Window<u16>, sums: &mut [Lanes]) {
    for pair in pairs {
        let (a, b) = window.ends(pair);
        for lane in 0..LANES {
            sums[a[lane] as usize][lane] += pair.weight * f64::from(u8::from(a[lane] == b[lane]));
        }
    }
}
