//! Join counts (Cliff and Ord 1981, section 1.4): the weight of the links within and between classes.
//! Classes are numbered from one.

use super::Statistic;
use super::fans::{Fans, add_lanes};
use super::permutation::{Draws, permute, permute_with};
use super::similarity::index;
use crate::memory::try_filled;
use crate::random::dealer::Dealer;
use crate::simd::{Groups, LANES, Lanes, kept_if};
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
    match Dealer::new(&bytes) {
        Some(dealer) => {
            permute_with(weights, &statistic, &bytes, draws, |stream, dealt| dealer.deal(stream, dealt), runner)
        }
        None => permute(weights, &statistic, &bytes, draws, runner),
    }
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
    fn add<const K: usize, const W: usize>(&self, fans: &Fans<K, W>, sums: &mut [[f64; W]]) {
        for group in 0..W / LANES {
            let fans = &fans.group(group);
            match self.classes {
                0..=2 => add_few::<K, W, 2>(fans, sums, group),
                3 => add_few::<K, W, 3>(fans, sums, group),
                4..=5 => add_few::<K, W, 5>(fans, sums, group),
                _ => add_many(fans, sums, group),
            }
        }
    }
}

/// The weight of a fan's arms that end in the class of its centre.
#[inline(always)]
fn joined<const K: usize>(centre: &Lanes, others: [&Lanes; K], weights: &[f64; K]) -> Lanes {
    let mut sum = [-0.0; LANES];
    for arm in 0..K {
        for lane in 0..LANES {
            sum[lane] += kept_if(centre[lane] == others[arm][lane], weights[arm]);
        }
    }
    sum
}

/// With a running sum for every class in a register.
#[inline(always)]
fn add_few<const K: usize, const W: usize, const CLASSES: usize>(
    fans: &Fans<K, LANES>,
    sums: &mut [[f64; W]],
    group: usize,
) {
    let mut partial = [[0.0; LANES]; CLASSES];
    fans.for_each(
        #[inline(always)]
        |centre, others, weights| {
            let joined = joined(centre, others, weights);
            for (class, partial) in partial.iter_mut().enumerate() {
                for lane in 0..LANES {
                    partial[lane] += kept_if(centre[lane] == (class + 1) as f64, joined[lane]);
                }
            }
        },
    );
    // Indexing `partial` here would make the compiler mix up the lanes of the loop above.
    for (sum, partial) in sums.iter_mut().zip(partial) {
        add_lanes(&mut sum.as_groups_mut().0[group], partial);
    }
}

#[inline(always)]
fn add_many<const K: usize, const W: usize>(fans: &Fans<K, LANES>, sums: &mut [[f64; W]], group: usize) {
    fans.for_each(
        #[inline(always)]
        |centre, others, weights| {
            let joined = std::hint::black_box(joined(centre, others, weights));
            (0..LANES).for_each(|lane| sums[index(centre[lane])][group * LANES + lane] += joined[lane]);
        },
    );
}
