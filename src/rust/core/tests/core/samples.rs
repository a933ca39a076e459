use spautocor_core::Runner;
use spautocor_core::neighbours::{Graph, sets};
use spautocor_core::random::Stream;
use spautocor_core::weights::Weights;

pub fn stream(seed: u64) -> Stream {
    Stream::new(&[7; 8], seed)
}

pub fn runner() -> Runner<'static> {
    Runner::new(2)
}

pub fn uniforms(stream: &mut Stream, count: usize) -> Vec<f64> {
    (0..count).map(|_| stream.uniform()).collect()
}

/// One-way links, islands and, with `loops`, links from a site to itself.
pub fn random_graph(stream: &mut Stream, sites: usize, density: f64, loops: bool) -> Graph<'static> {
    let all = (0..sites as u32).flat_map(|from| (0..sites as u32).map(move |to| (from, to)));
    let (from, to): (Vec<_>, Vec<_>) = all.filter(|(a, b)| (loops || a != b) && stream.uniform() < density).unzip();
    sets::from_links(sites, &from, &to).unwrap().0
}

/// Random weights whose rows are out of order.
pub fn random_weights(stream: &mut Stream, sites: usize, density: f64, loops: bool) -> Weights<'static> {
    let graph = random_graph(stream, sites, density, loops);
    let targets: Vec<u32> = (0..sites).flat_map(|site| graph.row(site).iter().rev().copied()).collect();
    let values = uniforms(stream, targets.len());
    Weights::new(Graph::new(graph.offsets().to_vec(), targets).unwrap(), values).unwrap()
}

pub fn dense(weights: &Weights) -> Vec<Vec<f64>> {
    let mut matrix = vec![vec![0.0; weights.sites()]; weights.sites()];
    weights.graph().links().zip(weights.values()).for_each(|((from, to), &weight)| matrix[from][to] = weight);
    matrix
}

pub fn sum_over_pairs(sites: usize, term: impl Fn(usize, usize) -> f64) -> f64 {
    (0..sites).flat_map(|i| (0..sites).map(move |j| (i, j))).map(|(i, j)| term(i, j)).sum()
}

#[track_caller]
pub fn assert_close(got: f64, want: f64, tolerance: f64) {
    assert!((got - want).abs() <= tolerance * (1.0 + want.abs()), "{got} is not {want}");
}
