//! Complete spatial randomness, by the mean distance to the nearest neighbour (Clark and Evans 1954).

use crate::error::require;
use crate::memory::try_filled;
use crate::neighbours::polygon::Region;
use crate::neighbours::{LinkLimit, Metric, Points, knn};
use crate::random::{Key, Stream};
use crate::runner::Pulse;
use crate::simd::range_of;
use crate::{Error, Result, Runner};
use std::ops::Range;

const PROBES: usize = 100_000;
const LEAST_HITS: usize = 100;

pub fn mean_nearest_distance(points: &Points, runner: &Runner) -> Result<f64> {
    let nearest = knn::nearest(points, 1, LinkLimit::WIDEST, runner)?;
    let total: f64 = nearest.iter().enumerate().map(|(site, &other)| points.distance(site, other as usize)).sum();
    Ok(total / points.count() as f64)
}

/// The statistic for uniform patterns of as many points in `region`, one for each draw.
///
/// Where the region is only the points' own bounding box, `stretch` fits each pattern to that box as well, which
/// keeps the test exact for any unknown rectangle.
pub fn simulate(
    points: &Points,
    region: &Region,
    stretch: bool,
    key: &Key,
    draws: Range<u64>,
    runner: &Runner,
) -> Result<Vec<f64>> {
    let count = points.count();
    if let Some(site) =
        (0..count).find(|&site| !region.contains([points.coordinate(site, 0), points.coordinate(site, 1)]))
    {
        return Err(Error::Geometry {
            site,
            problem: "lies outside `window`. Widen the window or drop the point".into(),
        });
    }
    let [left, bottom, right, top] = region.frame;
    let in_frame =
        |stream: &mut Stream| [left + (right - left) * stream.uniform(), bottom + (top - bottom) * stream.uniform()];
    let mut probe = Stream::new(&[0; 8], 0);
    require(
        (0..PROBES).filter(|_| region.contains(in_frame(&mut probe))).nth(LEAST_HITS).is_some(),
        "`window` covers under a thousandth of its bounding box. Test its parts one at a time.",
    )?;

    let pattern = |_: &mut (), draw: Range<usize>, _: &Pulse| {
        let mut stream = Stream::new(key, draws.start + draw.start as u64);
        let mut columns = try_filled(0.0, 2 * count, "a simulated pattern")?;
        let (x, y) = columns.split_at_mut(count);
        let hits = std::iter::repeat_with(|| in_frame(&mut stream)).filter(|&point| region.contains(point));
        x.iter_mut().zip(y.iter_mut()).zip(hits).for_each(|((x, y), point)| [*x, *y] = point);
        if stretch {
            stretch_to(x, right - left);
            stretch_to(y, top - bottom);
        }
        mean_nearest_distance(&Points::new(&columns, 2, Metric::Planar)?, &Runner::new(1))
    };
    let total = (draws.end - draws.start) as usize;
    runner.map_ranges(300.0 * (count * total) as f64, total, 1, || (), pattern)?.into_iter().collect()
}

fn stretch_to(values: &mut [f64], extent: f64) {
    let (low, high) = range_of(values);
    values.iter_mut().for_each(|value| *value = (*value - low) / (high - low) * extent);
}
