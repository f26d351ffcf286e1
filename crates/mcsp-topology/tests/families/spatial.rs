//! The families on the unit square, against a look at every pair.

use std::collections::HashSet;
use std::f64::consts::SQRT_2;

use mcsp_topology::Network;

use crate::generate;

/// For every pair of nodes, its distance and whether it is linked.
fn pairs(network: &Network) -> Vec<(f64, bool)> {
    let links: HashSet<_> = network
        .endpoints()
        .map(|(a, b)| (a.min(b), a.max(b)))
        .collect();
    let mut pairs = Vec::new();
    for b in network.nodes() {
        for a in network.nodes().take(b.index()) {
            let [from, to] = [a, b].map(|node| network.position(node).unwrap());
            let distance = (from[0] - to[0]).hypot(from[1] - to[1]);
            pairs.push((distance, links.contains(&(a, b))));
        }
    }
    pairs
}

#[test]
fn waxman_links_each_distance_with_its_probability() {
    for (p_max, reach) in [(0.058, 0.3), (1.0, 0.02), (0.5, 5.0)] {
        let request = format!("waxman nodes=1500 p_max={p_max} reach={reach}");
        let pairs = pairs(&generate(&request, 1));
        let scale = reach * SQRT_2;
        for band in 0..12 {
            let width = (scale * 0.75).min(0.11);
            let band = f64::from(band) * width..f64::from(band + 1) * width;
            let (mut expected, mut found) = (0.0, 0.0);
            for &(distance, linked) in pairs.iter().filter(|pair| band.contains(&pair.0)) {
                expected += p_max * (-distance / scale).exp();
                found += f64::from(linked);
            }
            assert!(
                (found - expected).abs() < 4.0 * expected.sqrt(),
                "{request}: {found} links at {band:?}, not about {expected}"
            );
        }
    }
}

#[test]
fn geometric_links_exactly_the_pairs_within_the_radius() {
    for radius in [0.004, 0.03, 0.125] {
        let network = generate(&format!("geometric nodes=800 radius={radius}"), 1);
        assert!(network.link_count() > 0);
        let mut pairs = pairs(&network).into_iter();
        assert!(pairs.all(|(distance, linked)| linked == (distance <= radius)));
    }
}

#[test]
fn a_mean_degree_is_met_despite_the_border() {
    for family in ["waxman reach=0.3", "waxman reach=0.04", "geometric"] {
        let request = format!("{family} nodes=1000 mean_degree=12");
        let links: usize = (0..20)
            .map(|seed| generate(&request, seed).link_count())
            .sum();
        let degree = links as f64 / 10_000.0;
        assert!((degree - 12.0).abs() < 0.15, "{request}: {degree}");
    }
}

#[test]
fn nodes_cover_the_square_evenly() {
    let network = generate("waxman nodes=16000", 1);
    for (x, y) in (0..16).map(|cell| (f64::from(cell / 4), f64::from(cell % 4))) {
        let inside = network.nodes().filter(|&node| {
            let [across, up] = network.position(node).unwrap().map(|at| at * 4.0);
            (x..x + 1.0).contains(&across) && (y..y + 1.0).contains(&up)
        });
        assert!((875..1125).contains(&inside.count()));
    }
}
