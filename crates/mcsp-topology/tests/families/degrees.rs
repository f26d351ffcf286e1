//! The families that their degree distributions define.

use crate::{count, degrees, generate};

/// Asserts that `degree` has its expected share of the nodes, within four standard errors.
fn assert_share(degrees: &[usize], degree: u8, share: f64) {
    let expected = share * degrees.len() as f64;
    let found = count(degrees, degree.into()) as f64;
    assert!(
        (found - expected).abs() < 4.0 * expected.sqrt(),
        "{found} nodes of degree {degree}, not about {expected}"
    );
}

#[test]
fn erdos_renyi_degrees_are_poisson() {
    let degrees = degrees(&generate("erdos-renyi nodes=50000 mean_degree=4", 1));
    let mut share = (-4.0_f64).exp();
    for degree in 0..12 {
        assert_share(&degrees, degree, share);
        share *= 4.0 / f64::from(degree + 1);
    }
}

#[test]
fn the_highest_mean_degree_links_every_pair() {
    for family in ["erdos-renyi", "barabasi-albert", "geometric"] {
        let network = generate(&format!("{family} nodes=30 mean_degree=29"), 1);
        assert_eq!(network.link_count(), 30 * 29 / 2);
    }
}

#[test]
fn barabasi_albert_degrees_follow_the_exact_law() {
    let network = generate("barabasi-albert nodes=50000 mean_degree=6", 1);
    assert_eq!(network.components().len(), 1);
    let degrees = degrees(&network);
    assert_eq!(degrees.iter().min(), Some(&3));
    for degree in 3..25 {
        // 2m(m + 1) / (k(k + 1)(k + 2)), with m = 3 links per new node.
        let k = f64::from(degree);
        assert_share(&degrees, degree, 24.0 / (k * (k + 1.0) * (k + 2.0)));
    }
}

#[test]
fn a_fractional_mean_degree_is_met_exactly() {
    for family in ["barabasi-albert", "power-law"] {
        let network = generate(&format!("{family} nodes=1000 mean_degree=4.5"), 1);
        assert_eq!(network.link_count(), 2250);
    }
}

#[test]
fn a_power_law_has_the_exponent_asked_for() {
    const TAIL: f64 = 30.0;
    for exponent in [2.2, 2.5, 3.0] {
        let request = format!("power-law nodes=100000 exponent={exponent}");
        let logs: Vec<_> = degrees(&generate(&request, 1))
            .into_iter()
            .map(|degree| (degree as f64 / (TAIL - 0.5)).ln())
            .filter(|&log| log > 0.0)
            .collect();
        // The maximum-likelihood estimate. The law is only asymptotic, hence the margin.
        let estimate = 1.0 + logs.len() as f64 / logs.iter().sum::<f64>();
        assert!(
            (estimate / exponent - 1.0).abs() < 0.05,
            "{estimate} for {exponent}"
        );
    }
}
