use crate::samples::*;
use spautocor_core::Error;
use spautocor_core::neighbours::band::{Band, within};
use spautocor_core::neighbours::contiguity::{Boundaries, Rule, contiguity};
use spautocor_core::neighbours::grid::{Grid, Moves};
use spautocor_core::neighbours::polygon::area_and_centroid;
use spautocor_core::neighbours::proximity::{Zone, proximity_graph};
use spautocor_core::neighbours::triangulation::{Slivers, delaunay};
use spautocor_core::neighbours::{Graph, LinkLimit, Metric, Points, components, knn, lags, sets, voronoi};

const ANY: LinkLimit = LinkLimit::WIDEST;

/// Scattered points, and points on a coarse lattice with many ties and repeats, in every metric.
fn for_each_cloud(check: impl Fn(&Points)) {
    let cases = [
        (1, Metric::Planar),
        (2, Metric::Planar),
        (3, Metric::Planar),
        (9, Metric::Planar),
        (2, Metric::Sphere),
        (2, Metric::Ellipsoid),
    ];
    for (seed, (dimension, metric)) in cases.into_iter().enumerate() {
        for lattice in [false, true] {
            let (mut stream, count) = (stream(seed as u64), 150 + 7 * seed);
            let mut columns = uniforms(&mut stream, count * dimension);
            for (index, value) in columns.iter_mut().enumerate() {
                let unit = if lattice { (*value * 6.0).round() / 6.0 } else { *value };
                *value = (unit - 0.5)
                    * if metric == Metric::Planar {
                        0.7
                    } else if index < count {
                        360.0
                    } else {
                        180.0
                    };
            }
            check(&Points::new(&columns, dimension, metric).unwrap());
        }
    }
}

#[test]
fn nearest_neighbours_match_brute_force() {
    for_each_cloud(|points| {
        for k in [1, 6, 40, points.count() - 1] {
            let table = knn::nearest(points, k, ANY, &runner()).unwrap();
            for (site, row) in table.chunks(k).enumerate() {
                let mut others: Vec<u32> = (0..points.count() as u32).filter(|&other| other as usize != site).collect();
                others
                    .sort_by(|&a, &b| points.distance(site, a as usize).total_cmp(&points.distance(site, b as usize)));
                assert_eq!(row, &others[..k]);
            }
        }
    });
}

#[test]
fn a_crowd_at_one_place_takes_the_lowest_rows() {
    let columns = vec![1.0; 2 * 50_000];
    let table = knn::nearest(&Points::new(&columns, 2, Metric::Planar).unwrap(), 2, ANY, &runner()).unwrap();
    assert_eq!(table[..6], [1, 2, 0, 2, 0, 1]);
    assert!(table[6..].chunks(2).all(|row| row == [0, 1]));
}

#[test]
fn bands_match_brute_force_at_their_very_edges() {
    for_each_cloud(|points| {
        let (a, b) = (points.distance(0, 1), points.distance(2, 3));
        for (lower, with_lower, with_upper) in
            [(0.0, true, true), (0.0, false, false), (a.min(b), true, false), (a.min(b), false, true)]
        {
            let band = Band { lower, upper: a.max(b), with_lower, with_upper };
            let graph = within(points, band, ANY, &runner()).unwrap();
            for site in 0..points.count() {
                let wanted =
                    (0..points.count()).filter(|&other| other != site && band.holds(points.distance(site, other)));
                assert!(graph.row(site).iter().map(|&other| other as usize).eq(wanted));
            }
        }
    });
}

#[test]
fn a_band_is_refused_exactly_beyond_the_limit() {
    let columns = uniforms(&mut stream(1), 200);
    let points = Points::new(&columns, 2, Metric::Planar).unwrap();
    let search = |most| {
        within(
            &points,
            Band { lower: 0.0, upper: 2.0, with_lower: true, with_upper: true },
            LinkLimit::new(most, ""),
            &runner(),
        )
    };
    assert_eq!(search(9900).unwrap().link_count(), 9900);
    assert!(matches!(search(9899), Err(Error::TooManyLinks { .. })));
}

#[test]
fn distances_on_the_globe_are_known_ones() {
    let columns = [0.0, 90.0, 0.0, 179.5, -179.5, 0.0, 0.0, 90.0, 0.0, 0.0];
    let (sphere, ellipsoid) =
        (Points::new(&columns, 2, Metric::Sphere).unwrap(), Points::new(&columns, 2, Metric::Ellipsoid).unwrap());
    assert_close(sphere.distance(0, 2), 6371.01 * std::f64::consts::FRAC_PI_2, 1e-14);
    assert_close(ellipsoid.distance(0, 1), 6378.137 * std::f64::consts::FRAC_PI_2, 1e-14);
    assert_close(ellipsoid.distance(0, 2), 10_001.965_729, 1e-5);
    assert_close(ellipsoid.distance(3, 4), 111.319_490_793, 1e-10);
}

#[test]
fn squares_touch_as_the_cells_of_a_grid_do() {
    let (rows, columns, mut boundaries) = (7, 9, Boundaries::default());
    for cell in 0..rows * columns {
        // Many vertices on each side, so that a ring is several runs.
        let along = (0..8).map(|step| f64::from(step) / 8.0);
        let ring: Vec<[f64; 2]> = (0..4)
            .flat_map(|side| along.clone().map(move |t| [[t, 0.0], [1.0, t], [1.0 - t, 1.0], [0.0, 1.0 - t]][side]))
            .collect();
        let axis =
            |axis: usize, shift: usize| ring.iter().map(|vertex| vertex[axis] + shift as f64).collect::<Vec<_>>();
        boundaries.add_ring(&axis(0, cell % columns), &axis(1, cell / columns)).unwrap();
        boundaries.end_area().unwrap();
    }
    for (queen, moves) in [(true, Moves::Queen), (false, Moves::Rook)] {
        for edges in [false, true] {
            let found = contiguity(&boundaries, Rule { snap: 1e-9, queen, edges }, ANY, &runner()).unwrap();
            assert_eq!(found, Grid { rows, columns, moves, torus: false }.neighbours(ANY, &runner()).unwrap());
        }
    }
}

#[test]
fn delaunay_edges_are_those_of_triangles_with_empty_circles() {
    let (count, columns) = (30, uniforms(&mut stream(3), 60));
    let points = Points::new(&columns, 2, Metric::Planar).unwrap();
    let graph = delaunay(&points, Slivers::Drop, &runner()).unwrap();
    // A circle through three points is empty if all others lie above their plane on the paraboloid.
    let lifted = |site: usize, from: usize| {
        let (x, y) = (columns[site] - columns[from], columns[count + site] - columns[count + from]);
        [x, y, x * x + y * y]
    };
    let is_empty = |a: usize, b: usize, c: usize| {
        let (u, v) = (lifted(b, a), lifted(c, a));
        let normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
        let height = |d: usize| (0..3).map(|axis| lifted(d, a)[axis] * normal[axis]).sum::<f64>() * normal[2];
        (0..count).all(|d| [a, b, c].contains(&d) || height(d) > 0.0)
    };
    for a in 0..count {
        let wanted = (0..count).filter(|&b| b != a && (0..count).any(|c| c != a && c != b && is_empty(a, b, c)));
        assert!(graph.row(a).iter().map(|&b| b as usize).eq(wanted));
    }
}

#[test]
fn voronoi_cells_tile_the_frame_and_hold_the_nearest_places() {
    let columns = uniforms(&mut stream(4), 160);
    let cells =
        voronoi::cells(&Points::new(&columns, 2, Metric::Planar).unwrap(), [0.0, 0.0, 1.0, 1.0], &runner()).unwrap();
    let mut area = 0.0;
    for (site, ring) in cells.iter().enumerate() {
        let (x, y): (Vec<_>, Vec<_>) = ring.iter().map(|vertex| (vertex[0], vertex[1])).unzip();
        area += area_and_centroid(&x, &y).0;
        let distance =
            |vertex: &[f64; 2], site: usize| (vertex[0] - columns[site]).hypot(vertex[1] - columns[80 + site]);
        assert!(
            ring.iter().all(|vertex| (0..80).all(|other| distance(vertex, site) <= distance(vertex, other) + 1e-12))
        );
    }
    assert_close(area, 1.0, 1e-12);
}

#[test]
fn proximity_graphs_follow_their_definitions_in_whole_numbers() {
    for (seed, side) in [3, 9, 30, 1_000_000].into_iter().enumerate() {
        let (mut stream, count) = (stream(seed as u64), 120);
        let whole: Vec<i64> = (0..2 * count).map(|_| i64::from(stream.below(side))).collect();
        let squared = |a: usize, b: usize| (whole[a] - whole[b]).pow(2) + (whole[count + a] - whole[count + b]).pow(2);
        // Neither the unit nor the origin is exact in binary, so every tie is left to rounding.
        let columns: Vec<f64> = whole.iter().map(|&value| 1234.567 + 0.1 * value as f64).collect();
        let points = Points::new(&columns, 2, Metric::Planar).unwrap();
        for zone in [Zone::Circle, Zone::Lune] {
            let inside = |a: usize, b: usize, c: usize| match zone {
                Zone::Circle => squared(a, c) + squared(b, c) < squared(a, b),
                Zone::Lune => squared(a, c).max(squared(b, c)) < squared(a, b),
            };
            let pairs = (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b)));
            let wanted = pairs.filter(|&(a, b)| !(0..count).any(|c| inside(a, b, c)));
            assert!(proximity_graph(&points, zone, ANY, &runner()).unwrap().links().eq(wanted));
        }
    }
}

/// The length of the shortest path between every two sites (Floyd and Warshall).
fn steps(graph: &Graph) -> Vec<Vec<usize>> {
    let sites = graph.sites();
    let mut steps = vec![vec![999; sites]; sites];
    graph.links().for_each(|(from, to)| steps[from][to] = 1);
    (0..sites).for_each(|site| steps[site][site] = 0);
    for (via, from, to) in (0..sites.pow(3)).map(|index| (index / sites / sites, index / sites % sites, index % sites))
    {
        steps[from][to] = steps[from][to].min(steps[from][via] + steps[via][to]);
    }
    steps
}

#[test]
fn lags_components_and_symmetry_follow_shortest_paths() {
    for seed in 0..12 {
        let directed = random_graph(&mut stream(seed), 40, 0.035, false);
        let both_ways = sets::symmetrise(&directed, &runner()).unwrap();
        assert!(both_ways.is_symmetric() && !directed.is_symmetric());
        for graph in [&directed, &both_ways] {
            let (steps, found) = (steps(graph), lags::lags(graph, 50, ANY, &runner()).unwrap());
            assert_eq!(Some(&found.len()), steps.iter().flatten().filter(|&&length| length < 999).max());
            for (lag, order) in found.iter().zip(1..) {
                assert!(
                    lag.links().eq((0..1600).map(|pair| (pair / 40, pair % 40)).filter(|&(a, b)| steps[a][b] == order))
                );
            }
        }
        let (steps, parts) = (steps(&both_ways), components::components(&directed));
        assert!((0..1600).all(|pair| (parts[pair / 40] == parts[pair % 40]) == (steps[pair / 40][pair % 40] < 999)));
    }
}

#[test]
fn damaged_links_are_refused() {
    assert!(matches!(Graph::new(vec![0, 1, 2], vec![1, 2]), Err(Error::NeighbourOutOfRange { site: 1, .. })));
    assert!(matches!(
        Graph::new(vec![0, 0, 3], vec![0, 1, 0]),
        Err(Error::RepeatedNeighbour { site: 1, neighbour: 0 })
    ));
    for offsets in [vec![], vec![1, 2], vec![0, 3], vec![0, 2, 1, 2]] {
        assert!(matches!(Graph::new(offsets, vec![0, 0]), Err(Error::Damaged(_))));
    }
}
