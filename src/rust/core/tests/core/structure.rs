use crate::samples::*;
use spautocor_core::global::permutation::Draws;
use spautocor_core::neighbours::{Metric, Points};
use spautocor_core::simd::LANES;
use spautocor_core::structure::Rings;
use spautocor_core::structure::direction::Direction;
use spautocor_core::structure::model::{Model, Structure};
use spautocor_core::structure::permutation::permuted_sums;
use spautocor_core::structure::places::{pack, splat};
use spautocor_core::structure::shape::Shape;
use spautocor_core::structure::variogram::{Request, Term, cloud, ring_sums};

const SITES: usize = 301;
const SQUARES: Request = Request { term: Term::Differences, a: 0, b: 0 };

fn everywhere() -> Direction {
    Direction::new(0.0, 0.0, 90.0, 90.0)
}

#[test]
fn ring_sums_match_brute_force() {
    for (metric, unit, count) in [
        (Metric::Planar, 1.0, 7),
        (Metric::Planar, 1.0, 400),
        (Metric::Ellipsoid, 100.0, 9),
        (Metric::Sphere, 100.0, 400),
    ] {
        let mut stream = stream(count as u64);
        let columns: Vec<f64> = uniforms(&mut stream, 2 * SITES).iter().map(|u| (u * 40.0).round()).collect();
        let (points, values) = (Points::new(&columns, 2, metric).unwrap(), uniforms(&mut stream, SITES));
        let edges: Vec<f64> =
            [-1.0].into_iter().chain((0..count).map(|ring| unit * 30.0 * ring as f64 / (count - 1) as f64)).collect();
        let mut wanted = vec![0.0; 3 * count];
        for (a, b) in (0..SITES).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let distance = points.distance(a, b);
            if let Some(ring) = edges[1..].iter().position(|&edge| distance <= edge) {
                wanted[3 * ring..]
                    .iter_mut()
                    .zip([1.0, distance, (values[a] - values[b]).powi(2)])
                    .for_each(|(sum, term)| *sum += term);
            }
        }
        let rings = Rings { edges: &edges, direction: everywhere() };
        let found = ring_sums(&points, &rings, &values, &[SQUARES], &runner()).unwrap();
        found.iter().zip(&wanted).for_each(|(&found, &wanted)| assert_close(found, wanted, 1e-12));
        assert_eq!(
            cloud(&points, &rings, &values, &SQUARES, &runner()).unwrap().len() as f64,
            wanted.iter().step_by(3).sum()
        );
    }
}

#[test]
fn every_pair_on_the_globe_has_its_distance_and_its_ring() {
    // A field, a region across the date line, a cap at the pole, and the world.
    let areas =
        [(10.0, 50.0, 5e-4, 5e-4), (175.0, -20.0, 9.0, 9.0), (0.0, 80.0, 360.0, 10.0), (-180.0, -90.0, 360.0, 180.0)];
    for (metric, (west, south, width, height)) in
        [Metric::Sphere, Metric::Ellipsoid].into_iter().flat_map(|metric| areas.map(|area| (metric, area)))
    {
        let steps = uniforms(&mut stream(6), 2 * SITES).into_iter().map(|u| (u * 36.0).round() / 36.0).enumerate();
        let columns: Vec<f64> =
            steps.map(|(k, u)| if k < SITES { west + u * width } else { south + u * height }).collect();
        let points = Points::new(&columns, 2, metric).unwrap();
        // On a graticule, many pairs lie exactly on edges that are themselves distances.
        let mut edges: Vec<f64> = (0..9).map(|site| points.distance(0, site)).chain([-1.0, 3e4]).collect();
        edges.sort_by(f64::total_cmp);
        let rings = Rings { edges: &edges, direction: everywhere() };
        let pairs = cloud(&points, &rings, &columns[..SITES], &SQUARES, &runner()).unwrap();
        assert_eq!(pairs.len(), SITES * (SITES - 1) / 2);
        for (a, b, found, _) in pairs {
            let wanted = points.distance(a as usize, b as usize);
            assert!((found - wanted).abs() <= (1e-9 * wanted).min(3e-11), "{found} is not {wanted}");
            assert!(edges.iter().all(|&edge| (found <= edge) == (wanted <= edge)));
        }
    }
}

#[test]
fn skipping_tiles_loses_no_pair_of_a_direction() {
    let columns: Vec<f64> = uniforms(&mut stream(7), 2 * 900).iter().map(|u| (u * 50.0).round()).collect();
    let points = Points::new(&columns, 2, Metric::Planar).unwrap();
    for (bearing, tolerance) in [(0.0, 0.0), (0.0, 45.0), (45.0, 22.5), (135.0, 45.0), (100.0, 89.0), (290.0, 3.0)] {
        let direction = Direction::new(bearing, 0.0, tolerance, 90.0);
        let step = |a: usize, b: usize| [columns[a] - columns[b], columns[900 + a] - columns[900 + b], 0.0];
        let wanted = sum_over_pairs(900, |a, b| f64::from(u8::from(a < b && direction.judge(step(a, b)).0)));
        let rings = Rings { edges: &[-1.0, 100.0], direction };
        assert_eq!(ring_sums(&points, &rings, &columns[..900], &[SQUARES], &runner()).unwrap()[0], wanted);
    }
}

#[test]
fn a_lone_variogram_has_the_bits_of_one_among_several() {
    for (sites, count) in [(SITES, 2), (SITES, 13), (1570, 16), (40, 5)] {
        let (columns, values) = (uniforms(&mut stream(4), 2 * sites), uniforms(&mut stream(5), sites));
        let points = Points::new(&columns, 2, Metric::Planar).unwrap();
        let edges: Vec<f64> = (0..=count).map(|ring| 0.7 * ring as f64 / count as f64).collect();
        let rings = Rings { edges: &edges, direction: everywhere() };
        let alone = ring_sums(&points, &rings, &values, &[SQUARES], &runner()).unwrap();
        let twice = ring_sums(&points, &rings, &values, &[SQUARES, SQUARES], &runner()).unwrap();
        assert!(alone.chunks(3).eq(twice.chunks(4).map(|ring| &ring[..3])));
    }
}

#[test]
fn a_direction_takes_the_pairs_within_its_tolerance() {
    let columns = uniforms(&mut stream(1), 2 * SITES);
    let points = Points::new(&columns, 2, Metric::Planar).unwrap();
    let rings = Rings { edges: &[0.0, 2.0], direction: Direction::new(30.0, 0.0, 20.0, 90.0) };
    let bearing =
        |a: usize, b: usize| (columns[a] - columns[b]).atan2(columns[SITES + a] - columns[SITES + b]).to_degrees();
    let ahead = |a, b| f64::from(u8::from(a != b && (bearing(a, b) - 30.0).abs() <= 20.0));
    let found =
        ring_sums(&points, &rings, &columns, &[Request { term: Term::Product, a: 0, b: 1 }], &runner()).unwrap();
    assert_eq!(found[0], sum_over_pairs(SITES, ahead));
    assert_close(found[2], sum_over_pairs(SITES, |a, b| ahead(a, b) * columns[b] * columns[SITES + a]), 1e-12);
}

#[test]
fn permuted_sums_are_the_sums_of_permuted_values() {
    let (columns, values) = (uniforms(&mut stream(2), 2 * SITES), uniforms(&mut stream(3), SITES));
    let points = Points::new(&columns, 2, Metric::Planar).unwrap();
    let rotations: Vec<u32> = (0..131 * SITES).map(|index| ((index + index / SITES) % SITES) as u32).collect();
    // Few rings are swept, and many are summed pair by pair.
    for (term, count) in
        [Term::Differences, Term::Product].into_iter().flat_map(|term| [(term, 2), (term, 17), (term, 60)])
    {
        let edges: Vec<f64> = (0..=count).map(|ring| 0.03 + 0.8 * ring as f64 / count as f64).collect();
        let direction = if count == 17 { Direction::new(20.0, 0.0, 50.0, 90.0) } else { everywhere() };
        let rings = Rings { edges: &edges, direction };
        let found = permuted_sums(&points, &rings, term, &values, &Draws::Given(&rotations), &runner()).unwrap();
        for draw in [0, 9, 70, 130] {
            let moved: Vec<f64> = (0..SITES).map(|site| values[(site + draw) % SITES]).collect();
            let wanted = ring_sums(&points, &rings, &moved, &[Request { term, a: 0, b: 0 }], &runner()).unwrap();
            (0..count).for_each(|ring| assert_close(found[count * draw + ring], wanted[3 * ring + 2], 1e-12));
        }
    }
}

#[test]
fn the_tabled_matern_shape_meets_the_closed_forms() {
    let lags = (-160..40).map(|step| [1.17f64.powi(step), 0.0, 0.0]);
    let mut places = Vec::new();
    pack(lags.clone(), &mut places);
    let curve = |shape: Shape| {
        let model =
            Model { nugget: 0.0, structures: vec![Structure { shape, sill: 1.0, range: 1.0, anisotropy: None }] };
        let mut found = vec![[0.0; LANES]; places.len()];
        model.semivariances(Metric::Planar, &splat([0.0; 3]), &places, &mut found);
        found.concat()
    };
    for (found, [lag, ..]) in curve(Shape::Exponential).into_iter().zip(lags) {
        assert_close(found / -(-lag).exp_m1(), 1.0, 1e-15);
    }
    for kappa in [0.5, 1.5, 2.5] {
        let pairs = curve(Shape::matern(kappa + 1e-14)).into_iter().zip(curve(Shape::matern(kappa)));
        pairs.for_each(|(tabled, closed)| assert_close(tabled, closed, 1e-12));
    }
}
