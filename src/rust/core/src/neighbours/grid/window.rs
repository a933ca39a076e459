//! A moving window: the same steps, with the same raw weights, from every cell of a grid.

use crate::Result;
use crate::error::require;
use crate::memory::try_filled;
use crate::weights::style::Style;
use std::collections::BTreeMap;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Step {
    pub down: isize,
    pub right: isize,
    /// The raw weight of the step, and that of the way back. One of the two may be zero.
    pub weight: f64,
    pub back: f64,
}

#[derive(Debug, Clone)]
pub struct Window {
    /// Row by row, so that a cell's neighbours come in the order of their numbers.
    steps: Vec<Step>,
    pub columns: usize,
    /// The first and the last column of the grid meet.
    pub wraps: bool,
    /// The most rows, and the most columns, that a step crosses.
    pub reach: usize,
    pub padding: usize,
}

impl Window {
    /// `weights` holds rows of `width`, centred on the cell; zero is no neighbour. Where two steps round a narrow
    /// globe end at one cell, the shorter counts.
    pub fn new(weights: &[f64], width: usize, columns: usize, wraps: bool) -> Result<Self> {
        let is_centred = width % 2 == 1 && weights.len() % width == 0 && weights.len() % 2 == 1;
        require(is_centred && columns > 0, "A window needs an odd number of rows and of columns.")?;
        let (middle, around) = ([weights.len() / width / 2, width / 2].map(|half| half as isize), columns as isize);
        let shortest = |right: isize| match right.rem_euclid(around) {
            _ if !wraps => right,
            ahead if 2 * ahead > around => ahead - around,
            ahead => ahead,
        };
        let mut given: Vec<_> = (weights.iter().enumerate())
            .map(|(at, &weight)| ((at / width) as isize - middle[0], (at % width) as isize - middle[1], weight))
            .filter(|&(_, right, weight)| weight > 0.0 && right.abs() < around)
            .collect();
        given.sort_by_key(|step| std::cmp::Reverse(step.1.abs()));
        let mut both_ways = BTreeMap::<_, [f64; 2]>::new();
        for (down, right, weight) in given {
            both_ways.entry((down, shortest(right))).or_default()[0] = weight;
            both_ways.entry((-down, shortest(-right))).or_default()[1] = weight;
        }
        let steps: Vec<Step> =
            both_ways.into_iter().map(|((down, right), [weight, back])| Step { down, right, weight, back }).collect();
        let longest = |part: fn(&Step) -> isize| steps.iter().map(|step| part(step).unsigned_abs()).max().unwrap_or(0);
        Ok(Window { reach: longest(|step| step.down), padding: longest(|step| step.right), steps, columns, wraps })
    }

    /// The steps that have a weight in either direction.
    pub fn steps_both_ways(&self) -> &[Step] {
        &self.steps
    }

    /// The steps to a cell's neighbours.
    #[inline(always)]
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.steps.iter().filter(|step| step.weight > 0.0)
    }

    /// The raw weight of a cell's link to itself.
    pub fn own_weight(&self) -> f64 {
        self.steps.iter().find(|step| step.down == 0 && step.right == 0).map_or(0.0, |step| step.weight)
    }

    /// The links of a grid with no masked cell.
    pub fn link_count(&self, rows: usize) -> usize {
        let within = |length: usize, step: isize| length.saturating_sub(step.unsigned_abs());
        let across = |step: &Step| if self.wraps { self.columns } else { within(self.columns, step.right) };
        self.steps().map(|step| within(rows, step.down).saturating_mul(across(step))).fold(0, usize::saturating_add)
    }

    /// Rows of zeros, each with room for a step beyond either end.
    pub fn lines(&self, count: usize) -> Result<Vec<Vec<f64>>> {
        (0..count).map(|_| try_filled(0.0, self.columns + 2 * self.padding, "the rows of a window")).collect()
    }

    /// What lies `right` columns from each cell of a padded line.
    #[inline(always)]
    pub fn beside<'a>(&self, line: &'a [f64], right: isize) -> &'a [f64] {
        &line[self.padding.wrapping_add_signed(right)..][..self.columns]
    }

    /// Lets `fill` write the cells of a padded line, and continues the line round the globe.
    #[inline(always)]
    pub fn write(&self, line: &mut [f64], fill: impl FnOnce(&mut [f64])) {
        let (padding, columns) = (self.padding, self.columns);
        fill(&mut line[padding..][..columns]);
        if self.wraps {
            line.copy_within(columns..columns + padding, 0);
            line.copy_within(padding..2 * padding, columns + padding);
        }
    }

    /// Each cell's sum of `of(raw weight)` over its unmasked neighbours. `present` holds ones and zeros for the
    /// rows within reach.
    #[inline(always)]
    pub fn raw_sums(&self, present: &[Vec<f64>], of: impl Fn(f64) -> f64, sums: &mut [f64]) {
        sums.fill(0.0);
        for step in self.steps() {
            let term = of(step.weight);
            let beside = self.beside(&present[self.reach.wrapping_add_signed(step.down)], step.right);
            sums.iter_mut().zip(beside).for_each(|(sum, present)| *sum += term * present);
        }
    }

    /// What a style divides each cell's raw weights by.
    #[inline(always)]
    pub fn divisors(&self, present: &[Vec<f64>], style: Style, divisors: &mut [f64]) {
        match style {
            Style::Row => self.raw_sums(present, |weight| weight, divisors),
            Style::Stabilising => {
                self.raw_sums(present, |weight| weight * weight, divisors);
                divisors.iter_mut().for_each(|divisor| *divisor = divisor.sqrt());
            }
            _ => divisors.fill(1.0),
        }
    }
}
