//! Inet against figures measured on the output of the original generator.

use std::path::PathBuf;

use mcsp_topology::Network;
use mcsp_topology::format::{self, ReadOptions};

use crate::{count, degrees, generate, hops_from, neighbours};

struct Original {
    nodes: u32,
    links: usize,
    largest_degrees: [usize; 6],
    nodes_of_degree_1_to_4: [usize; 4],
    mean_hops: f64,
    assortativity: f64,
}

const ORIGINALS: [Original; 4] = [
    Original {
        nodes: 3037,
        links: 4788,
        largest_degrees: [684, 374, 263, 161, 127, 106],
        nodes_of_degree_1_to_4: [1348, 1049, 250, 116],
        mean_hops: 3.65,
        assortativity: -0.19,
    },
    Original {
        nodes: 5000,
        links: 8690,
        largest_degrees: [1025, 561, 394, 316, 247, 204],
        nodes_of_degree_1_to_4: [1922, 1983, 412, 194],
        mean_hops: 3.60,
        assortativity: -0.18,
    },
    Original {
        nodes: 7500,
        links: 14_291,
        largest_degrees: [1425, 779, 578, 547, 447, 366],
        nodes_of_degree_1_to_4: [2652, 3151, 619, 296],
        mean_hops: 3.48,
        assortativity: -0.19,
    },
    Original {
        nodes: 10_000,
        links: 20_575,
        largest_degrees: [1799, 984, 914, 701, 692, 571],
        nodes_of_degree_1_to_4: [3382, 4303, 824, 400],
        mean_hops: 3.42,
        assortativity: -0.20,
    },
];

/// From 300 sources spread evenly over the degrees.
fn mean_hops(network: &Network) -> f64 {
    let neighbours = neighbours(network);
    let nodes = neighbours.len();
    let sources = (0..300).map(|index| (2 * index + 1) * nodes / 600);
    let total: u32 = sources
        .flat_map(|source| hops_from(source, &neighbours))
        .sum();
    f64::from(total) / (300 * (nodes - 1)) as f64
}

/// The correlation between the degrees at the two ends of a link.
fn assortativity(network: &Network) -> f64 {
    let degrees = degrees(network);
    let mean = |term: fn(f64, f64) -> f64| {
        let terms = network
            .endpoints()
            .map(|(a, b)| term(degrees[a.index()] as f64, degrees[b.index()] as f64));
        terms.sum::<f64>() / network.link_count() as f64
    };
    let square_of_mean = mean(f64::midpoint).powi(2);
    (mean(|a, b| a * b) - square_of_mean)
        / (mean(|a, b| f64::midpoint(a * a, b * b)) - square_of_mean)
}

#[test]
fn degrees_equal_the_originals_and_the_wiring_comes_close() {
    for original in ORIGINALS {
        for seed in 1..=3 {
            let network = generate(&format!("inet nodes={}", original.nodes), seed);
            let degrees = degrees(&network);
            assert_eq!(network.link_count(), original.links);
            assert_eq!(degrees[..6], original.largest_degrees);
            let low_degrees = [1, 2, 3, 4].map(|degree| count(&degrees, degree));
            assert_eq!(low_degrees, original.nodes_of_degree_1_to_4);
            let (hops, assortativity) = (mean_hops(&network), assortativity(&network));
            println!(
                "{} nodes, seed {seed}: mean hops {:+.3}, assortativity {:+.3} from the original's",
                original.nodes,
                hops - original.mean_hops,
                assortativity - original.assortativity
            );
            assert!((hops - original.mean_hops).abs() < 0.1, "{hops}");
            assert!(
                (assortativity - original.assortativity).abs() < 0.03,
                "{assortativity}"
            );
        }
    }
}

#[test]
fn the_whole_range_can_be_wired() {
    for nodes in (3038..20_000).step_by(997).chain([20_000]) {
        let network = generate(&format!("inet nodes={nodes}"), 1);
        assert_eq!(network.components().len(), 1);
    }
}

#[test]
#[ignore = "needs the public data in MCSP_DATA_DIR"]
fn every_degree_equals_that_in_the_original_generators_files() {
    let folder = PathBuf::from(std::env::var_os("MCSP_DATA_DIR").unwrap()).join("formats/inet");
    // The folder's third file has 15% leaves, so it was not made with the default settings.
    for file in ["Inet_toposample.txt", "inet-10000.txt"] {
        let original = format::read(&[folder.join(file)], &ReadOptions::default())
            .unwrap()
            .network;
        let ours = generate(&format!("inet nodes={}", original.node_count()), 1);
        let mut expected = degrees(&original);
        expected.sort_unstable_by(|a, b| b.cmp(a));
        assert!(degrees(&ours) == expected, "{file}");
        assert!(
            (mean_hops(&ours) - mean_hops(&original)).abs() < 0.1,
            "{file}"
        );
        assert!(
            (assortativity(&ours) - assortativity(&original)).abs() < 0.03,
            "{file}"
        );
    }
}
