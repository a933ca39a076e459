//! The bits of seeded results, which are the same on every platform. `dev/platforms` tries ARM and Windows.

use crate::samples::*;
use spautocor_core::global::permutation::{self as global, Draws};
use spautocor_core::global::similarity::{NeighbourValue, Product, SquaredDifference};
use spautocor_core::local::permutation::{self as local, Plan, Source};

fn digest(values: impl IntoIterator<Item = f64>) -> u64 {
    values.into_iter().fold(0, |digest, value| (digest.rotate_left(7) ^ value.to_bits()).wrapping_mul(0x100_0000_01b3))
}

#[test]
fn a_key_gives_the_same_bits_on_every_platform() {
    let (mut stream, key) = (stream(1), [5; 8]);
    let (weights, values) = (random_weights(&mut stream, 700, 0.01, false), uniforms(&mut stream, 700));
    let sites: Vec<u32> = (0..700).filter(|&site| !weights.graph().row(site as usize).is_empty()).collect();
    let (shuffles, ring) = (Draws::Streams { key, draws: 0..99 }, Draws::Ring { key, draws: 0..299, total: 299 });
    let locally = |source, distinct| {
        let plan = Plan { draws: 99, source, distinct, fix_self: true };
        let found = local::permute(&weights, &NeighbourValue, &values, &sites, &plan, &runner()).unwrap();
        digest(found.iter().flat_map(|site| [site.mean, site.variance, site.at_least]))
    };
    let found = [
        digest(global::permute(&weights, &Product, &values, &shuffles, &runner()).unwrap()),
        digest(global::permute(&weights, &SquaredDifference, &values, &shuffles, &runner()).unwrap()),
        digest(global::permute(&weights, &Product, &values, &ring, &runner()).unwrap()),
        locally(Source::Own(key), false),
        locally(Source::Own(key), true),
        locally(Source::Shared(key), false),
    ];
    let recorded = [
        899867796959435536,
        591927904322475893,
        10574503980334848748,
        5416507423286078916,
        9685616412313344912,
        11720322006011883229,
    ];
    assert_eq!(found, recorded);
}
