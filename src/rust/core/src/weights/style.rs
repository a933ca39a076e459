//! The coding schemes of Tiefelsdorf, Griffith and Boots (1999), and the min-max scaling of Kelejian and
//! Prucha (2010).

use super::Weights;
use crate::simd::{range_of, sum_of};
use crate::variable::unit_scale;
use crate::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Style {
    /// B: as given.
    Basic,
    /// W: each row sums to one.
    Row,
    /// C: all weights sum to the number of sites with neighbours.
    Global,
    /// U: all weights sum to one.
    Unit,
    /// S: each row has the same sum of squares, and the total is that of C.
    Stabilising,
    /// Divided by the lesser of the largest row sum and the largest column sum.
    MinMax,
}

pub struct Styled {
    pub values: Vec<f64>,
    /// What each row was divided by, under W and S.
    pub row_divisors: Vec<f64>,
    /// What all weights were then divided by.
    pub total: f64,
}

pub fn standardise(weights: &Weights, style: Style) -> Result<Styled> {
    let graph = weights.graph();
    graph.ensure_room(8)?;
    let row_divisors = match style {
        Style::Row => weights.row_sums(),
        Style::Stabilising => (0..graph.sites()).map(|site| norm(weights.row_values(site))).collect(),
        _ => Vec::new(),
    };
    let mut values = weights.values().to_vec();
    for (site, &divisor) in row_divisors.iter().enumerate() {
        if divisor.is_infinite() {
            return Err(Error::WeightSum(divisor));
        }
        values[graph.span(site)]
            .iter_mut()
            .for_each(|value| *value = if divisor > 0.0 { *value / divisor } else { 0.0 });
    }
    let linked = (0..graph.sites()).filter(|&site| !graph.row(site).is_empty()).count() as f64;
    let (wanted, total) = match style {
        Style::Basic | Style::Row => return Ok(Styled { values, row_divisors, total: 1.0 }),
        Style::Global | Style::Stabilising => (linked, sum_of(&values, |value| value)),
        Style::Unit => (1.0, sum_of(&values, |value| value)),
        Style::MinMax => (1.0, range_of(&weights.row_sums()).1.min(range_of(&weights.column_sums()).1)),
    };
    if !(total > 0.0 && total.is_finite()) {
        return Err(Error::WeightSum(total));
    }
    values.iter_mut().for_each(|value| *value = *value / total * wanted);
    Ok(Styled { values, row_divisors, total })
}

/// The root of the sum of squares, without overflow.
fn norm(values: &[f64]) -> f64 {
    let scale = unit_scale(values.iter().fold(0.0, |largest, value| value.abs().max(largest)));
    values.iter().fold(0.0, |sum, value| sum + (value * scale).powi(2)).sqrt() / scale
}
