use crate::samples::*;
use spautocor_core::models::autoregression::Autoregression;
use spautocor_core::models::{dense::whiten, spectrum};
use spautocor_core::neighbours::grid::{Grid, Moves};
use spautocor_core::neighbours::{Graph, LinkLimit};
use spautocor_core::weights::Weights;
use spautocor_core::weights::style::{Style, standardise};

fn row_standardised(weights: &Weights) -> Weights<'static> {
    let graph = Graph::new(weights.graph().offsets().to_vec(), weights.graph().targets().to_vec()).unwrap();
    Weights::new(graph, standardise(weights, Style::Row).unwrap().values).unwrap()
}

/// Gaussian elimination, which needs no pivoting on a diagonally dominant matrix.
fn log_determinant(mut matrix: Vec<Vec<f64>>) -> f64 {
    let mut total = 0.0;
    while let Some(last) = matrix.pop() {
        let pivot = matrix.len();
        total += last[pivot].ln();
        for row in &mut matrix {
            let factor = row[pivot] / last[pivot];
            row.iter_mut().zip(&last).for_each(|(entry, above)| *entry -= factor * above);
        }
    }
    total
}

#[test]
fn determinants_and_solves_match_the_dense_matrix() {
    for (seed, density) in [0.02, 0.3].into_iter().enumerate() {
        let (sites, rho) = (150, 0.8);
        let raw = random_weights(&mut stream(seed as u64), sites, density, false);
        for (weights, symmetric) in
            [(row_standardised(&raw), false), (row_standardised(&raw.symmetric_part(&runner()).unwrap()), true)]
        {
            let system = Autoregression::new(&weights, false, LinkLimit::WIDEST, &runner()).unwrap();
            assert_eq!(system.scaling().is_some(), symmetric);
            let mut a = dense(&weights);
            a.iter_mut().enumerate().for_each(|(i, row)| {
                row.iter_mut().enumerate().for_each(|(j, w)| *w = f64::from(u8::from(i == j)) - rho * *w)
            });
            assert_close(
                system.log_determinants(&[(rho, 0.0)], &runner()).unwrap()[0],
                log_determinant(a.clone()),
                1e-10,
            );
            for transposed in [false, true] {
                let right = uniforms(&mut stream(9), sites);
                let mut solution = right.clone();
                system.at(rho).unwrap().solve(&mut solution, transposed, &runner()).unwrap();
                let entry = |i: usize, j: usize| if transposed { a[j][i] } else { a[i][j] };
                (0..sites)
                    .for_each(|i| assert_close((0..sites).map(|j| entry(i, j) * solution[j]).sum(), right[i], 1e-10));
            }
        }
    }
}

#[test]
fn the_spectrum_of_a_grid_is_the_known_one() {
    let weights = Weights::binary(
        Grid { rows: 12, columns: 9, moves: Moves::Rook, torus: false }
            .neighbours(LinkLimit::WIDEST, &runner())
            .unwrap(),
    );
    let largest = 2.0 * ((std::f64::consts::PI / 13.0).cos() + (std::f64::consts::PI / 10.0).cos());
    let (low, high) = spectrum::extreme_eigenvalues(&weights, None, &runner()).unwrap();
    assert_close(low, -largest, 1e-10);
    assert_close(high, largest, 1e-10);
    assert!((largest..largest * 1.001).contains(&spectrum::radius_bound(&weights, &runner()).unwrap()));
}

#[test]
fn whitening_an_ar1_series_gives_its_innovations() {
    let (sites, rho) = (450, 0.6f64);
    let below: Vec<f64> = (0..sites).flat_map(|a| (1..sites - a).map(|lag| rho.powi(lag as i32))).collect();
    let series = uniforms(&mut stream(1), sites);
    let mut whitened = series.clone();
    let log_determinant = whiten(1.0, &below, sites, &mut whitened, &runner()).unwrap().unwrap();
    assert_close(log_determinant, 449.0 * 0.8f64.ln(), 1e-12);
    (1..sites).for_each(|time| assert_close(whitened[time], (series[time] - rho * series[time - 1]) / 0.8, 1e-12));
    assert_eq!(whiten(1.0, &[1.0], 2, &mut [0.0, 0.0], &runner()), Ok(None));
}
