//! Each family against its defining statistics, and the rules that all of them share.

mod declaration;
mod degrees;
mod inet;
mod regular;
mod spatial;

use std::collections::{HashSet, VecDeque};

use mcsp_topology::Network;
use mcsp_topology::family::rand::SeedableRng;
use mcsp_topology::family::{ChaCha8Rng, FamilyError, Generator, Registry};

/// Configures a request such as `"waxman nodes=100 reach=0.2"`.
fn configure(request: &str) -> Result<Generator, FamilyError> {
    let mut words = request.split(' ');
    let name = words.next().unwrap();
    let values: Vec<_> = words
        .map(|word| word.split_once('=').unwrap())
        .map(|(key, value)| (key, value.parse().unwrap()))
        .collect();
    Registry::builtin().family(name)?.configure(&values)
}

/// Generates a network, and checks what every family promises.
fn generate(request: &str, seed: u64) -> Network {
    let generator = configure(request).unwrap();
    let network = generator.generate(&mut ChaCha8Rng::seed_from_u64(seed));
    assert_eq!(network.node_count(), generator.nodes(), "{request}");
    let (links, expected) = (network.link_count() as f64, generator.links() as f64);
    assert!(
        (links - expected).abs() <= 6.0 * expected.sqrt() + 1.0,
        "{request}: {links} links, not about {expected}"
    );
    let mut pairs = HashSet::new();
    for (a, b) in network.endpoints() {
        assert!(a != b && pairs.insert((a.min(b), a.max(b))), "{request}");
    }
    network
}

fn neighbours(network: &Network) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); network.node_count() as usize];
    for (a, b) in network.endpoints() {
        neighbours[a.index()].push(b.index());
        neighbours[b.index()].push(a.index());
    }
    neighbours
}

fn degrees(network: &Network) -> Vec<usize> {
    neighbours(network).iter().map(Vec::len).collect()
}

fn count(degrees: &[usize], degree: usize) -> usize {
    degrees.iter().filter(|&&own| own == degree).count()
}

/// The hops from `source` to every node of a connected network.
fn hops_from(source: usize, neighbours: &[Vec<usize>]) -> Vec<u32> {
    let mut hops = vec![None; neighbours.len()];
    hops[source] = Some(0);
    let mut queue = VecDeque::from([(source, 0)]);
    while let Some((node, so_far)) = queue.pop_front() {
        for &next in &neighbours[node] {
            if hops[next].is_none() {
                hops[next] = Some(so_far + 1);
                queue.push_back((next, so_far + 1));
            }
        }
    }
    hops.into_iter().map(Option::unwrap).collect()
}

/// Published results rest on these networks. A change here needs a new family name.
#[test]
fn a_seed_always_gives_the_same_network() {
    let fingerprint = |request: &str| {
        let network = generate(request, 1);
        let ends = network.endpoints().flat_map(|(a, b)| [a.0, b.0]);
        // FNV-1a, since the standard hasher may change.
        ends.fold(0x811c_9dc5_u32, |hash, end| {
            (hash ^ end).wrapping_mul(0x0100_0193)
        })
    };
    let pinned = [
        ("waxman nodes=1000 p_max=0.058", 0x87c1_dfe3),
        ("waxman nodes=5000 reach=0.01", 0x42b8_f4b3),
        ("inet nodes=3037", 0x9a7f_d1fe),
        ("barabasi-albert nodes=1000 mean_degree=5", 0x09be_74fa),
        ("power-law nodes=1000", 0xd8c6_2a89),
        ("erdos-renyi nodes=1000", 0xafc7_4df7),
        ("geometric nodes=1000", 0x91ac_2718),
        ("grid nodes=1000", 0xd14b_2370),
        ("torus nodes=1000", 0xa3f0_1145),
        ("fat-tree nodes=1000", 0xf98b_049c),
    ];
    assert_eq!(
        pinned.map(|(request, _)| (request, fingerprint(request))),
        pinned
    );
    for family in Registry::builtin().iter() {
        let start = format!("{} nodes=", family.name());
        let request = format!("{start}1000");
        assert!(
            pinned.iter().any(|(known, _)| known.starts_with(&start)),
            "pin the new family by adding to the list: ({request:?}, {:#010x}),",
            fingerprint(&request)
        );
    }
}

/// Whatever a family accepts at the ends of its ranges, it must also generate.
#[test]
fn extreme_values_are_refused_or_generated() {
    let extremes = [
        "0", "1e-300", "1e-6", "1", "2", "4.5", "9", "10", "1e300", "1e999",
    ];
    let mut generated = 0;
    for family in Registry::builtin().iter() {
        for parameter in &family.parameters()[1..] {
            for nodes in [2, 3, 5, 9, 10, 11, 40] {
                for value in extremes {
                    let (family, key) = (family.name(), parameter.name());
                    let request = format!("{family} nodes={nodes} {key}={value}");
                    if configure(&request).is_ok() {
                        generate(&request, 1);
                        generated += 1;
                    }
                }
            }
        }
    }
    assert!(generated > 200, "{generated}");
}
