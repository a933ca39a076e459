use crate::samples::*;
use spautocor_core::Runner;
use spautocor_core::global::Similarity;
use spautocor_core::global::similarity::{NeighbourValue, SquaredDifference};
use spautocor_core::local::permutation::{Plan, Source, permute};
use spautocor_core::local::statistics;
use spautocor_core::neighbours::Graph;
use spautocor_core::weights::Weights;

#[test]
fn given_draws_are_summarised_as_brute_force_does() {
    let (mut stream, sites, draws) = (stream(1), 30, 1100);
    let weights = random_weights(&mut stream, sites, 0.4, false);
    let columns = uniforms(&mut stream, 2 * sites);
    let picks: Vec<u32> = (0..weights.values().len() * draws).map(|_| stream.below(29)).collect();
    let plan = Plan { draws, source: Source::Given(&picks), distinct: false, fix_self: true };
    let tested: Vec<u32> = (0..30).collect();
    let observed = statistics(&weights, &SquaredDifference, &columns, &runner()).unwrap();
    for (site, found) in
        permute(&weights, &SquaredDifference, &columns, &tested, &plan, &runner()).unwrap().iter().enumerate()
    {
        let term = |link: usize, draw: usize| {
            let other = (0..sites).filter(|&other| other != site).nth(picks[link * draws + draw] as usize).unwrap();
            weights.values()[link] * columns.chunks(sites).map(|x| (x[site] - x[other]).powi(2)).sum::<f64>()
        };
        let simulated: Vec<f64> =
            (0..draws).map(|draw| weights.graph().span(site).map(|link| term(link, draw)).sum()).collect();
        let mean = simulated.iter().sum::<f64>() / draws as f64;
        let moment = |power| simulated.iter().map(|value| (value - mean).powi(power)).sum::<f64>() / draws as f64;
        let variance = moment(2) * draws as f64 / (draws - 1) as f64;
        assert_close(found.mean, mean, 1e-12);
        assert_close(found.variance, variance, 1e-12);
        assert_close(found.skewness, moment(3) / variance.powf(1.5), 1e-10);
        assert_close(found.kurtosis, moment(4) / variance.powi(2) - 3.0, 1e-10);
        assert_eq!(found.at_least as usize, simulated.iter().filter(|&&value| value >= observed[site]).count());
    }
}

#[test]
fn drawing_all_other_sites_always_ties() {
    // Any repeat, or any pick of the site itself, would change the sum; the order of summation must not.
    for sites in [5usize, 40] {
        let targets: Vec<u32> =
            (0..sites * sites).filter(|pair| pair / sites != pair % sites).map(|pair| (pair % sites) as u32).collect();
        let offsets: Vec<u32> = (0..=sites).map(|site| (site * (sites - 1)) as u32).collect();
        let (weights, values) =
            (Weights::binary(Graph::new(offsets, targets).unwrap()), uniforms(&mut stream(2), sites));
        for source in [Source::Own([1; 8]), Source::Shared([1; 8])] {
            let plan = Plan { draws: 1301, source, distinct: true, fix_self: true };
            for found in
                permute(&weights, &NeighbourValue, &values, &[0, 2, sites as u32 - 1], &plan, &runner()).unwrap()
            {
                assert_eq!((found.at_least, found.at_most, found.variance), (1301.0, 1301.0, 0.0));
            }
        }
    }
}

#[test]
fn draws_have_the_moments_of_the_other_sites_on_any_number_of_threads() {
    let weights = random_weights(&mut stream(3), 12, 0.6, false);
    let (values, tested): (Vec<f64>, Vec<u32>) = (0..12).map(|site| (f64::from(site * site), site)).unzip();
    for source in [|| Source::Own([2; 8]), || Source::Shared([2; 8])] {
        let plan = Plan { draws: 100_000, source: source(), distinct: false, fix_self: true };
        let found = permute(&weights, &NeighbourValue, &values, &tested, &plan, &Runner::new(3)).unwrap();
        assert_eq!(
            found[4..],
            permute(&weights, &NeighbourValue, &values, &tested[4..], &plan, &Runner::new(1)).unwrap()
        );
        for (site, found) in found.iter().enumerate() {
            let power = |power| (values.iter().map(|x| x.powi(power)).sum::<f64>() - values[site].powi(power)) / 11.0;
            let row = weights.row_values(site);
            assert_close(found.mean, power(1) * row.iter().sum::<f64>(), 0.01);
            assert_close(found.variance, (power(2) - power(1).powi(2)) * row.iter().map(|w| w * w).sum::<f64>(), 0.02);
        }
    }
}

#[test]
fn sites_that_share_their_draws_get_the_same_bits_as_alone() {
    struct UnsharedLag;
    impl Similarity for UnsharedLag {
        fn of(&self, _: f64, b: f64) -> f64 {
            b
        }
    }
    let (mut stream, sites) = (stream(4), 3000);
    let general = random_weights(&mut stream, sites, 0.001, false);
    let binary = Weights::binary(general.graph().clone());
    let tied: Vec<f64> = (0..sites).map(|_| f64::from(stream.below(4))).collect();
    let tested: Vec<u32> = (0..sites as u32).filter(|&site| !binary.graph().row(site as usize).is_empty()).collect();
    for (weights, draws) in [(&binary, 99), (&binary, 1031), (&general, 99)] {
        let plan = Plan { draws, source: Source::Shared([5; 8]), distinct: false, fix_self: true };
        assert_eq!(
            permute(weights, &NeighbourValue, &tied, &tested, &plan, &Runner::new(2)).unwrap(),
            permute(weights, &UnsharedLag, &tied, &tested, &plan, &Runner::new(1)).unwrap()
        );
    }
}
