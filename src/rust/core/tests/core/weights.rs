use crate::samples::*;
use spautocor_core::global::cross_product;
use spautocor_core::global::similarity::SquaredDifference;
use spautocor_core::global::stencil::{Band, band_sums};
use spautocor_core::neighbours::LinkLimit;
use spautocor_core::neighbours::grid::{Grid, Moves};
use spautocor_core::variable::{Standardiser, median};
use spautocor_core::weights::Weights;
use spautocor_core::weights::constants::constants;
use spautocor_core::weights::style::{Style, standardise};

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
fn a_masked_stencil_matches_its_stored_links() {
    let (rows, columns) = (23, 11);
    for moves in [Moves::Rook, Moves::Bishop, Moves::Queen] {
        let values: Vec<f64> =
            uniforms(&mut stream(2), rows * columns).iter().map(|&u| if u < 0.4 { f64::NAN } else { u }).collect();
        let keep: Vec<bool> = values.iter().map(|value| !value.is_nan()).collect();
        let graph = Grid { rows, columns, moves, torus: false }
            .neighbours(LinkLimit::WIDEST, &runner())
            .unwrap()
            .subset(&keep)
            .0;
        let weights =
            Weights::new(graph.clone(), standardise(&Weights::binary(graph), Style::Row).unwrap().values).unwrap();
        let kept: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
        let part = |own| {
            band_sums(
                &Band { values: &values, columns, own, moves, style: Style::Row, centre: 0.0, scale: 1.0 },
                &SquaredDifference,
                0,
                &runner(),
            )
            .unwrap()
        };
        let (top, bottom, wanted) = (part(0..9), part(9..rows), constants(&weights, &runner()).unwrap());
        assert_close(top.constants.s1 + bottom.constants.s1, wanted.s1, 1e-12);
        assert_close(top.constants.s2 + bottom.constants.s2, wanted.s2, 1e-12);
        assert_close(
            top.cross + bottom.cross,
            cross_product(&weights, &SquaredDifference, &kept, &runner()).unwrap(),
            1e-12,
        );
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
