//! What is gained by cutting an edge of a tree: the scatter of all sites about their mean, less that of the two parts
//! about theirs.

use super::dissimilarity::{Attributes, Dissimilarity};
use crate::error::require;
use crate::memory::try_filled;
use crate::runner::{Pulse, chunk_length};
use crate::simd::{sum_of, vectorised};
use crate::{Result, Runner};
use std::ops::Range;

/// The sum of the dissimilarities of all sites from their mean.
pub fn total_scatter(attributes: &Attributes, measure: Dissimilarity) -> f64 {
    let mut centre = vec![0.0; attributes.variables()];
    mean_of(attributes, 0..attributes.sites(), &mut centre);
    attributes.scatter(0..attributes.sites(), &centre, measure)
}

fn mean_of(attributes: &Attributes, sites: Range<usize>, mean: &mut [f64]) {
    vectorised(
        #[inline(always)]
        || {
            for (variable, mean) in mean.iter_mut().enumerate() {
                *mean = sum_of(&attributes.column(variable)[sites.clone()], |value| value) / sites.len() as f64;
            }
        },
    );
}

/// For each position and variable, the sum of the values before it and of those from it on. With both, the mean outside
/// a span needs no subtraction, so that a mean of zeros is exactly zero, as the binary measure needs.
struct RunningSums {
    sums: Vec<(f64, f64)>,
    variables: usize,
}

impl RunningSums {
    fn new(attributes: &Attributes) -> Result<Self> {
        let (sites, variables) = (attributes.sites(), attributes.variables());
        let mut sums = try_filled((0.0, 0.0), (sites + 1) * variables, "the sums of the data")?;
        for variable in 0..variables {
            let (column, at) = (attributes.column(variable), |position: usize| position * variables + variable);
            (0..sites).for_each(|site| sums[at(site + 1)].0 = sums[at(site)].0 + column[site]);
            (0..sites).rev().for_each(|site| sums[at(site)].1 = sums[at(site + 1)].1 + column[site]);
        }
        Ok(RunningSums { sums, variables })
    }

    /// The sums of each variable inside and outside `span`.
    fn parted(&self, span: &Range<usize>) -> impl ExactSizeIterator<Item = (f64, f64)> {
        let at = |position: usize| &self.sums[position * self.variables..][..self.variables];
        at(span.start).iter().zip(at(span.end)).map(|(start, end)| (end.0 - start.0, start.0 + end.1))
    }
}

/// The gain from parting each span from the other sites.
///
/// Squared distances need only the two means. Any other measure takes a pass over all sites for each span.
pub fn gains(
    attributes: &Attributes,
    spans: &[Range<usize>],
    measure: Dissimilarity,
    runner: &Runner,
) -> Result<Vec<f64>> {
    let (sites, variables) = (attributes.sites(), attributes.variables());
    let proper = |span: &Range<usize>| !span.is_empty() && span.end <= sites && span.len() < sites;
    require(spans.iter().all(proper), "A branch does not fit the sites.")?;
    let (sums, total) = (RunningSums::new(attributes)?, total_scatter(attributes, measure));
    let gain = |centre: &mut [f64], span: &Range<usize>| {
        let (inner, outer) = (span.len() as f64, (sites - span.len()) as f64);
        if measure == Dissimilarity::Squared {
            let gap = measure.between(sums.parted(span).map(|sum| (sum.0 / inner, sum.1 / outer)));
            return inner * outer / sites as f64 * gap;
        }
        mean_of(attributes, span.clone(), centre);
        let inside = attributes.scatter(span.clone(), centre, measure);
        centre.iter_mut().zip(sums.parted(span)).for_each(|(mean, sum)| *mean = sum.1 / outer);
        let outside =
            attributes.scatter(0..span.start, centre, measure) + attributes.scatter(span.end..sites, centre, measure);
        total - (inside + outside)
    };
    let each = (variables * if measure == Dissimilarity::Squared { 10 } else { sites }) as f64 / 2.0;
    let (mut gains, chunk) = (vec![0.0; spans.len()], chunk_length(each));
    let fill = |centre: &mut Vec<f64>, (gains, spans): (&mut [f64], &[Range<usize>]), _: &Pulse| {
        gains.iter_mut().zip(spans).for_each(|(slot, span)| *slot = gain(centre, span));
    };
    let tasks = gains.chunks_mut(chunk).zip(spans.chunks(chunk));
    runner.for_each(each * spans.len() as f64, tasks, || vec![0.0; variables], fill)?;
    Ok(gains)
}
