//! Running moments and counts of a site's draws, which are never stored.

use crate::simd::{Groups, LANES, Lanes};

/// Draws this close to the observed value, relative to the size of its terms, tie with it.
const TIE: f64 = 1e-12;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Summary {
    pub mean: f64,
    /// With the divisor `draws - 1`.
    pub variance: f64,
    /// The third and fourth moments over powers of that variance; the kurtosis is the excess.
    pub skewness: f64,
    pub kurtosis: f64,
    /// Draws at or above, and at or below, the observed value. A tie counts in both.
    pub at_least: f64,
    pub at_most: f64,
}

pub struct Tally {
    low: f64,
    high: f64,
    /// Near the mean, so that the power sums do not cancel.
    shift: f64,
    draws: usize,
    powers: [Lanes; 4],
    counts: [Lanes<u64>; 2],
}

impl Tally {
    pub fn new(observed: f64, size: f64) -> Self {
        let (low, high) = (observed - TIE * size, observed + TIE * size);
        Tally { low, high, shift: 0.0, draws: 0, powers: [[0.0; LANES]; 4], counts: [[0; LANES]; 2] }
    }

    #[inline(always)]
    pub fn add(&mut self, draws: &[f64]) {
        if self.draws == 0 {
            let first = &draws[..draws.len().min(LANES)];
            self.shift = first.iter().sum::<f64>() / first.len() as f64;
        }
        self.draws += draws.len();
        let (groups, rest) = draws.as_groups::<LANES>();
        let ([mut first, mut second, mut third, mut fourth], [mut at_least, mut at_most]) = (self.powers, self.counts);
        let mut add = inlined(
            #[inline(always)]
            |shifted: Lanes, compared: &Lanes| {
                for lane in 0..LANES {
                    let square = shifted[lane] * shifted[lane];
                    first[lane] += shifted[lane];
                    second[lane] += square;
                    third[lane] += square * shifted[lane];
                    fourth[lane] += square * square;
                    at_least[lane] += u64::from(compared[lane] >= self.low);
                    at_most[lane] += u64::from(compared[lane] <= self.high);
                }
            },
        );
        for group in groups {
            add(group.map(|draw| draw - self.shift), group);
        }
        // NaN fills the lanes past the end, and counts in neither tail.
        let last: Lanes = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(f64::NAN));
        add(last.map(|draw| if draw.is_nan() { 0.0 } else { draw - self.shift }), &last);
        (self.powers, self.counts) = ([first, second, third, fourth], [at_least, at_most]);
    }

    /// The summary for another observed value. `sorted` holds the draws that were added.
    pub fn summary_against(&self, observed: f64, size: f64, sorted: &[f64]) -> Summary {
        let Tally { low, high, .. } = Tally::new(observed, size);
        let at_least = sorted.len() - sorted.partition_point(|&draw| draw < low);
        let at_most = sorted.partition_point(|&draw| draw <= high);
        Summary { at_least: at_least as f64, at_most: at_most as f64, ..Tally { low, high, ..*self }.summary() }
    }

    #[inline(always)]
    pub fn summary(&self) -> Summary {
        let draws = self.draws as f64;
        let [mean, second, third, fourth] = self.powers.map(|lanes| lanes.iter().sum::<f64>() / draws);
        let [at_least, at_most] = self.counts.map(|lanes| lanes.iter().sum::<u64>() as f64);
        let spread = second - mean * mean;
        let varies = spread > (self.high - self.low).powi(2);
        let variance = if varies { spread } else { 0.0 } * draws / (draws - 1.0);
        let scale = if varies { variance } else { f64::NAN };
        let central_third = third - 3.0 * mean * second + 2.0 * mean.powi(3);
        let central_fourth = fourth - 4.0 * mean * third + 6.0 * mean * mean * second - 3.0 * mean.powi(4);
        let (skewness, kurtosis) = (central_third / (scale * scale.sqrt()), central_fourth / (scale * scale) - 3.0);
        Summary { mean: self.shift + mean, variance, skewness, kurtosis, at_least, at_most }
    }
}

/// Lets a closure carry an attribute, which a `let` does not.
#[inline(always)]
fn inlined<F>(closure: F) -> F {
    closure
}
