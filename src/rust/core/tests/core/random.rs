use crate::samples::*;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use spautocor_core::random::dealer::Dealer;
use spautocor_core::random::{BATCH, LONG_BATCH, Stream};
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
        stream.fill_below(&mut draws, BATCH, 3 << 30);
        multiples += draws.iter().filter(|&&draw| draw % 3 == 0).count();
    }
    assert_close(multiples as f64 / (120 * BATCH) as f64, 1.0 / 3.0, 0.01);
}

#[test]
fn small_draws_are_the_digits_of_a_fraction_unless_it_is_rejected() {
    let mut rejected = 0;
    for (id, bound) in (0..400).zip([1, 2, 99, 99_999, 500_009, 1 << 19].into_iter().cycle()) {
        let (mut words, mut draws) = ([0; BATCH], [0; LONG_BATCH]);
        stream(id).fill(&mut words);
        stream(id).fill_below(&mut draws, LONG_BATCH, bound);
        let outcomes = u128::from(bound).pow(3);
        for (k, pair) in words.chunks(2).enumerate() {
            let product = (u128::from(pair[0]) + (u128::from(pair[1]) << 32)) * outcomes;
            let digits = [0, 1, 2].map(|digit| draws[128 * digit + 2 * (k % 64) + k / 64]);
            let number = digits.iter().fold(0, |number, &digit| number * u128::from(bound) + u128::from(digit));
            let accepted = product % (1 << 64) >= (1 << 64) % outcomes;
            assert!(digits.iter().all(|&digit| digit < bound));
            assert_eq!(number == product >> 64, accepted);
            rejected += usize::from(!accepted);
        }
    }
    assert!(rejected > 10, "{rejected}");
}

#[test]
fn every_deal_is_equally_likely() {
    let (dealer, mut counts) = (Dealer::new(&[7, 1, 1, 2, 2, 2]).unwrap(), HashMap::new());
    for draw in 0..30_000 {
        let mut dealt = [0; 6];
        dealer.deal(&mut stream(draw), &mut dealt);
        *counts.entry(dealt).or_insert(0.0f64) += 1.0;
    }
    assert_eq!(counts.len(), 60);
    // The 0.999 quantile of chi-squared with 59 degrees of freedom.
    assert!(counts.values().map(|count| (count - 500.0).powi(2) / 500.0).sum::<f64>() < 98.3);
}

#[test]
fn a_long_deal_has_exact_counts_and_favours_no_place() {
    for sizes in [vec![2500], vec![1, 2499], vec![1250, 1250], vec![700, 3, 9, 10, 500, 501, 77, 700]] {
        let labels: Vec<u8> = (1..).zip(&sizes).flat_map(|(label, &size)| vec![label; size]).collect();
        let (dealer, mut dealt, mut hits) = (Dealer::new(&labels).unwrap(), labels.clone(), [0.0; 5]);
        for draw in 0..200 {
            dealer.deal(&mut stream(draw), &mut dealt);
            dealt.iter().enumerate().for_each(|(place, &label)| hits[place / 500] += f64::from(u8::from(label == 1)));
            dealt.sort_unstable();
            assert_eq!(dealt, labels);
        }
        let expected = 200.0 * sizes[0] as f64 / 5.0;
        assert!(hits.iter().all(|hits| (hits - expected).abs() < 4.0 * expected.sqrt()), "{hits:?}");
    }
    assert!(Dealer::new(&[]).is_none() && Dealer::new(&[1, 2, 3, 4, 5, 6, 7, 8, 9]).is_none());
}
