use crate::common::*;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use spautocor_core::random::{BATCH, Stream};
use std::collections::HashMap;

#[test]
fn words_are_those_of_chacha8() {
    let key: [u32; 8] = std::array::from_fn(|index| 0x9e37_79b9u32.wrapping_mul(index as u32 + 1));
    for id in [0, 5, u64::MAX - 3] {
        let mut reference = ChaCha8Rng::from_seed(key.map(u32::to_le_bytes).as_flattened().try_into().unwrap());
        reference.set_stream(id);
        let (mut ours, mut words) = (Stream::new(&key, id), [0; BATCH]);
        for _ in 0..3 {
            ours.fill(&mut words);
            (0..BATCH).for_each(|index| assert_eq!(words[index % 16 * 16 + index / 16], reference.next_u32()));
        }
    }
}

#[test]
fn every_arrangement_is_equally_likely() {
    let mut counts = HashMap::new();
    for draw in 0..24_000 {
        let mut shuffled = [0; 4];
        stream(draw).shuffle_into(&[0, 1, 2, 3], &mut shuffled);
        *counts.entry(shuffled).or_insert(0.0f64) += 1.0;
    }
    assert_eq!(counts.len(), 24);
    // The 0.999 quantile of chi-squared with 23 degrees of freedom.
    assert!(counts.values().map(|count| (count - 1000.0).powi(2) / 1000.0).sum::<f64>() < 49.7);
}

#[test]
fn a_long_shuffle_is_a_permutation_with_one_fixed_point_on_average() {
    let values: Vec<u32> = (0..1003).collect();
    let mut fixed = 0;
    for draw in 0..900 {
        let mut shuffled = vec![0; values.len()];
        stream(draw).shuffle_into(&values, &mut shuffled);
        fixed += shuffled.iter().zip(&values).filter(|(a, b)| a == b).count();
        shuffled.sort_unstable();
        assert_eq!(shuffled, values);
    }
    assert!((780..1020).contains(&fixed), "{fixed}");
}

#[test]
fn rejection_removes_the_bias_of_a_huge_bound() {
    // Without rejection, multiples of three would come up half of the time.
    let (mut stream, mut draws, mut multiples) = (stream(1), [0; BATCH], 0);
    for _ in 0..120 {
        stream.fill_below(&mut draws, |_| 3 << 30);
        multiples += draws.iter().filter(|&&draw| draw % 3 == 0).count();
    }
    assert_close(multiples as f64 / (120 * BATCH) as f64, 1.0 / 3.0, 0.01);
}
