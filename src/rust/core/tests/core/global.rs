use crate::samples::*;
use spautocor_core::Runner;
use spautocor_core::global::joincount::permute_classes;
use spautocor_core::global::permutation::{Draws, SiteValue, permute};
use spautocor_core::global::screen::{Columns, Observed, Screen};
use spautocor_core::global::similarity::{Product, SquaredDifference, Table};
use spautocor_core::global::{Similarity, cross_product, exact, third_moment};
use spautocor_core::neighbours::LinkLimit;
use spautocor_core::neighbours::grid::{Grid, Moves};
use spautocor_core::weights::Weights;

fn grid(rows: usize, columns: usize) -> Weights<'static> {
    Weights::binary(
        Grid { rows, columns, moves: Moves::Queen, torus: false }.neighbours(LinkLimit::WIDEST, &runner()).unwrap(),
    )
}

/// Eleven permutations, and then the identity.
fn permutations(sites: usize) -> Vec<u32> {
    let identity: Vec<u32> = (0..sites as u32).collect();
    let mut all = identity.repeat(12);
    all.chunks_mut(sites).zip(0..11).for_each(|(permutation, seed)| stream(seed).shuffle_into(&identity, permutation));
    all
}

fn check_given_draws(weights: &Weights, similarity: &impl Similarity, values: &[f64]) {
    check_against(weights, similarity, values, |a, b| similarity.of(a, b));
}

fn check_against<T: SiteValue>(
    weights: &Weights,
    similarity: &impl Similarity,
    values: &[T],
    term: impl Fn(T, T) -> f64,
) {
    let (sites, all) = (weights.sites(), permutations(weights.sites()));
    let found = permute(weights, similarity, values, &Draws::Given(&all[..11 * sites]), &runner()).unwrap();
    assert_eq!(found.len(), 12);
    for (found, sources) in found.iter().zip(all.chunks(sites)) {
        let at = |site: usize| values[sources[site] as usize];
        let wanted = weights.graph().links().zip(weights.values()).map(|((i, j), w)| w * term(at(i), at(j))).sum();
        assert_close(*found, wanted, 1e-11);
    }
}

#[test]
fn permuted_statistics_match_brute_force() {
    let mut stream = stream(1);
    // The long grid is many times its window; the random weights have islands, loops and one-way links.
    for weights in
        [grid(1000, 9), random_weights(&mut stream, 333, 0.006, true), random_weights(&mut stream, 20, 0.8, true)]
    {
        let values = uniforms(&mut stream, weights.sites());
        check_given_draws(&weights, &Product, &values);
        check_given_draws(&weights, &SquaredDifference, &values);
        let codes: Vec<f64> = values.iter().map(|value| (value * 5.0).ceil()).collect();
        check_given_draws(&weights, &Table { entries: &uniforms(&mut stream, 25), size: 5 }, &codes);
        let pairs: Vec<[f64; 2]> = values.iter().zip(&codes).map(|(&x, &y)| [x, y]).collect();
        check_against(&weights, &Product, &pairs, |a, b| a[0] * b[1]);
    }
}

#[test]
fn joins_within_classes_match_brute_force() {
    let (weights, all) = (random_weights(&mut stream(2), 150, 0.1, false), permutations(150));
    let w = dense(&weights);
    for classes in [1, 2, 3, 4, 7, 30, 300] {
        let values: Vec<f64> = (0..150).map(|site| (site % classes + 1) as f64).collect();
        let found = permute_classes(&weights, &values, classes, &Draws::Given(&all[..11 * 150]), &runner()).unwrap();
        for (index, &found) in found.iter().enumerate() {
            let has = |site: usize| all[index / classes * 150 + site] as usize % classes == index % classes;
            assert_close(found, sum_over_pairs(150, |i, j| if has(i) && has(j) { w[i][j] } else { 0.0 }), 1e-12);
        }
    }
}

#[test]
fn dealt_classes_have_the_mean_joins_of_free_permutation() {
    let (weights, sizes) = (grid(50, 50), [40.0, 700.0, 1760.0]);
    let classes: Vec<f64> = (1..).zip(sizes).flat_map(|(class, size)| vec![f64::from(class); size as usize]).collect();
    let found =
        permute_classes(&weights, &classes, 3, &Draws::Streams { key: [5; 8], draws: 0..400 }, &runner()).unwrap();
    for (class, size) in sizes.iter().enumerate() {
        let joins = || found[..3 * 400].iter().skip(class).step_by(3);
        let wanted = weights.values().len() as f64 * size * (size - 1.0) / (2500.0 * 2499.0);
        let error = joins().map(|joins| (joins - wanted).powi(2)).sum::<f64>().sqrt() / 400.0;
        assert!((joins().sum::<f64>() / 400.0 - wanted).abs() < 4.0 * error);
    }
}

#[test]
fn draws_do_not_depend_on_threads_or_on_how_they_are_cut() {
    let (weights, values) = (grid(70, 70), uniforms(&mut stream(3), 4900));
    let run = |draws, threads| {
        permute(&weights, &Product, &values, &Draws::Streams { key: [3; 8], draws }, &Runner::new(threads)).unwrap()
    };
    let whole = run(0..90, 1);
    assert_eq!(whole, run(0..90, 3));
    assert_eq!(whole[37..], run(37..90, 2));
    // The same bits on every processor and with vector instructions off.
    assert_eq!(whole[0].to_bits(), 4_666_573_622_938_721_021);
}

#[test]
fn enumeration_visits_each_arrangement_once() {
    let weights = random_weights(&mut stream(4), 9, 0.5, false);
    let mut found =
        exact::enumerate(&weights, &Product, &[0, 1, 0, 1, 1, 0, 0, 1, 0], &[0.0, 1.0], 126, &runner()).unwrap();
    let of_mask = |mask: u32| (0..9).map(|site| f64::from(mask >> site & 1)).collect::<Vec<_>>();
    let masks = (0..512u32).filter(|mask| mask.count_ones() == 4);
    let mut wanted: Vec<f64> =
        masks.map(|mask| cross_product(&weights, &Product, &of_mask(mask), &runner()).unwrap()).collect();
    found.sort_by(f64::total_cmp);
    wanted.sort_by(f64::total_cmp);
    found.iter().zip(wanted).for_each(|(&found, wanted)| assert_close(found, wanted, 1e-12));
}

#[test]
fn a_sparse_column_screens_as_its_dense_copy_does() {
    let weights = random_weights(&mut stream(5), 80, 0.1, false);
    let (rows, values) = ([3, 4, 17, 60, 79], [2.0, -1.0, 5.0, 0.5, 3.0]);
    let mut dense = vec![0.0; 80];
    rows.iter().zip(values).for_each(|(&row, value)| dense[row as usize] = value);
    for geary in [false, true] {
        let screen = Screen::new(&weights, geary, &[]).unwrap();
        let sparse =
            screen.observe(&Columns::Sparse { starts: &[0, 5], rows: &rows, values: &values }, &runner()).unwrap();
        let full = screen.observe(&Columns::Dense(&dense), &runner()).unwrap();
        let parts = |found: &Observed| [found.ratio, found.skewness, found.kurtosis, found.sixth_moment];
        parts(&sparse[0]).into_iter().zip(parts(&full[0])).for_each(|(sparse, full)| assert_close(sparse, full, 1e-12));
    }
}

/// The draws of a ring, and the same draws as plain permutations.
fn ring_draws(sites: usize, total: usize) -> (Draws<'static>, Vec<u32>) {
    let ring = Draws::Ring { key: [7; 8], draws: 0..total as u64, total };
    let identity: Vec<u32> = (0..sites as u32).collect();
    let mut all = identity.repeat(total);
    all.chunks_mut(sites).enumerate().for_each(|(draw, sources)| ring.arrange(draw, &identity, &identity, sources));
    (ring, all)
}

#[test]
fn rotation_gives_what_its_permutations_give_one_by_one() {
    let mut stream = stream(6);
    for weights in
        [grid(70, 60), random_weights(&mut stream, 600, 0.004, true), random_weights(&mut stream, 40, 0.8, true)]
    {
        let (ring, all) = ring_draws(weights.sites(), 270);
        let same = |run: &dyn Fn(&Draws) -> spautocor_core::Result<Vec<f64>>| {
            let (found, wanted) = (run(&ring).unwrap(), run(&Draws::Given(&all)).unwrap());
            assert_eq!(found.len(), wanted.len());
            found.iter().zip(wanted).for_each(|(&found, wanted)| assert_close(found, wanted, 1e-11));
        };
        let values = uniforms(&mut stream, weights.sites());
        let codes: Vec<f64> = values.iter().map(|value| (value * 7.0).ceil()).collect();
        let pairs: Vec<[f64; 2]> = values.iter().zip(&codes).map(|(&x, &y)| [x, y]).collect();
        same(&|draws| permute(&weights, &Product, &values, draws, &runner()));
        same(&|draws| permute(&weights, &Product, &pairs, draws, &runner()));
        same(&|draws| permute_classes(&weights, &codes, 7, draws, &runner()));
    }
}

#[test]
fn rotation_does_not_depend_on_threads_or_on_how_it_is_cut() {
    let weights = grid(30, 30);
    let values: Vec<f64> = (0..900).map(|site| f64::from(site * site % 97) / 97.0).collect();
    let run = |draws, threads| {
        permute(&weights, &Product, &values, &Draws::Ring { key: [3; 8], draws, total: 500 }, &Runner::new(threads))
            .unwrap()
    };
    let whole = run(0..500, 1);
    assert_eq!(whole, run(0..500, 3));
    for (first, end) in [(0, 0), (0, 1), (31, 33), (100, 377), (499, 500), (500, 500)] {
        assert_eq!(run(first as u64..end as u64, 2), [&whole[first..end], &whole[500..]].concat());
    }
    // The same bits on every processor and with vector instructions off.
    assert_eq!(whole[0].to_bits(), 0x409a_229a_7caa_c1de);
}

#[test]
fn sums_for_the_third_moment_match_brute_force() {
    let weights = random_weights(&mut stream(8), 40, 0.2, true);
    let w = dense(&weights);
    let a = |i: usize, j: usize| if i == j { 0.0 } else { (w[i][j] + w[j][i]) / 2.0 };
    let row = |i: usize| (0..40).map(|j| a(i, j)).sum::<f64>();
    let over = |term: &dyn Fn(usize, usize) -> f64| (0..1600).map(|k| a(k / 40, k % 40) * term(k / 40, k % 40)).sum();
    let sums = third_moment::link_sums(&weights, &runner()).unwrap();
    assert_close(sums.powers[2], over(&|i, j| a(i, j).powi(2)), 1e-12);
    assert_close(sums.row_cubes, over(&|i, _| row(i).powi(2)), 1e-12);
    assert_close(sums.squares_by_row, over(&|i, j| a(i, j) * row(i)), 1e-12);
    assert_close(sums.between_rows, over(&|i, j| row(i) * row(j)), 1e-12);
    assert_close(sums.triangles, over(&|i, j| (0..40).map(|k| a(j, k) * a(k, i)).sum()), 1e-12);
}
