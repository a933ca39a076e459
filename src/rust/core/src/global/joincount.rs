//! Join counts (Cliff and Ord 1981, section 1.4): the weight of the links within and between classes.
//! Classes are numbered from one.

use super::Statistic;
use super::pairs::Block;
use super::permutation::{Draws, permute};
use super::similarity::index;
use crate::error::try_filled;
use crate::simd::{LANES, Lanes};
use crate::weights::Weights;
use crate::{Result, Runner};

/// The summed weights from each class (rows) to each class (columns), by columns.
pub fn join_table(weights: &Weights, classes: &[f64], class_count: usize) -> Result<Vec<f64>> {
    let mut table = try_filled(0.0, class_count * class_count, "the table of joins")?;
    let classes: Vec<u16> = classes.iter().map(|&class| index(class) as u16).collect();
    for (site, &class) in classes.iter().enumerate() {
        for (other, weight) in weights.row(site) {
            table[class as usize + classes[other] as usize * class_count] += weight;
        }
    }
    Ok(table)
}

/// For each draw in turn, and last for the classes as they lie, the joins within each class.
pub fn permute_classes(
    weights: &Weights,
    classes: &[f64],
    class_count: usize,
    draws: &Draws,
    runner: &Runner,
) -> Result<Vec<f64>> {
    let statistic = SameClass { classes: class_count };
    if class_count > u8::MAX.into() {
        return permute(weights, &statistic, classes, draws, runner);
    }
    let bytes: Vec<u8> = classes.iter().map(|&class| class as u8).collect();
    permute(weights, &statistic, &bytes, draws, runner)
}

/// The summed weights of the links within each class.
struct SameClass {
    classes: usize,
}

impl Statistic for SameClass {
    const SYMMETRIC: bool = true;

    fn outputs(&self) -> usize {
        self.classes
    }

    #[inline(always)]
    fn add(&self, block: &Block, sums: &mut [Lanes]) {
        match self.classes {
            0..=2 => add_few::<2>(block, sums),
            3 => add_few::<3>(block, sums),
            4..=5 => add_few::<5>(block, sums),
            6..=10 => add_few::<10>(block, sums),
            _ => add_many(block, sums),
        }
    }
}

/// With a running sum for every class in a register.
#[inline(always)]
fn add_few<const CLASSES: usize>(block: &Block, sums: &mut [Lanes]) {
    let mut partial = [[0.0; LANES]; CLASSES];
    block.for_each(
        #[inline(always)]
        |_, weight, a, b| {
            for (class, partial) in partial.iter_mut().enumerate() {
                for lane in 0..LANES {
                    let joined = (a[lane] == b[lane]) & (a[lane] == (class + 1) as f64);
                    partial[lane] = if joined { partial[lane] + weight } else { partial[lane] };
                }
            }
        },
    );
    for (sum, partial) in sums.iter_mut().zip(partial) {
        (0..LANES).for_each(|lane| sum[lane] += partial[lane]);
    }
}

#[inline(always)]
fn add_many(block: &Block, sums: &mut [Lanes]) {
    block.for_each(|_, weight, a, b| {
        for lane in 0..LANES {
            sums[index(a[lane])][lane] += weight * f64::from(u8::from(a[lane] == b[lane]));
        }
    });
}
