use crate::samples::*;
use spautocor_core::variable::{Standardiser, median};
use spautocor_core::weights::constants::constants;

#[test]
fn constants_and_lags_match_the_dense_matrix() {
    for (seed, density) in [0.0, 0.02, 0.2, 0.9].into_iter().enumerate() {
        let (mut stream, sites) = (stream(seed as u64), 60);
        let weights = random_weights(&mut stream, sites, density, true);
        let (w, found) = (dense(&weights), constants(&weights, &runner()).unwrap());
        assert_close(found.s0, sum_over_pairs(sites, |i, j| w[i][j]), 1e-12);
        assert_close(found.s1, sum_over_pairs(sites, |i, j| (w[i][j] + w[j][i]).powi(2) / 2.0), 1e-12);
        assert_close(
            found.s2,
            (0..sites).map(|i| (0..sites).map(|j| w[i][j] + w[j][i]).sum::<f64>().powi(2)).sum(),
            1e-12,
        );
        assert_close(found.trace, (0..sites).map(|i| w[i][i]).sum(), 1e-12);
        let (values, mut lagged) = (uniforms(&mut stream, sites), vec![0.0; sites]);
        weights.lag(&values, &mut lagged, &runner()).unwrap();
        (0..sites).for_each(|i| assert_close(lagged[i], (0..sites).map(|j| w[i][j] * values[j]).sum(), 1e-12));
    }
}

#[test]
fn scores_do_not_depend_on_offset_or_unit() {
    let plain = [1.0, 4.0, 2.0, f64::NAN, 9.0];
    for (offset, unit) in [(0.0, 1.0), (1e15, 1.0), (0.0, 1e307), (0.0, 1e-307)] {
        let mut values = plain.map(|value| offset + value * unit);
        Standardiser::of(&values).apply(&mut values);
        assert_close(values[4], 5.0 / 9.5f64.sqrt(), 1e-14);
        assert!(values[3].is_nan());
    }
    assert!(Standardiser::of(&[0.1; 37]).is_constant());
    assert_eq!((median(&plain), median(&plain[..3])), (3.0, 2.0));
}
