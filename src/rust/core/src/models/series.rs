//! Sequences that the models simulate or probe with.

use crate::random::Stream;

/// Turns each run of `length` innovations into an AR(1) series.
pub fn accumulate(values: &mut [f64], length: usize, rho: f64) {
    for series in values.chunks_mut(length) {
        (1..series.len()).for_each(|time| series[time] += rho * series[time - 1]);
    }
}

/// Signs from a fixed stream, so that a fit is the same every time and leaves R's generator alone.
pub fn random_signs(count: usize) -> impl ExactSizeIterator<Item = f64> {
    let mut stream = Stream::new(&[0; 8], 1);
    (0..count).map(move |_| f64::from(stream.word() & 2) - 1.0)
}
