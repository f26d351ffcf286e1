//! Times each family at a million nodes, with mean degree 10 where it takes one, and two weights
//! on every link. Fails if one takes longer than the target.

use std::error::Error;
use std::time::{Duration, Instant};

use mcsp_topology::family::rand::SeedableRng;
use mcsp_topology::family::{ChaCha8Rng, Registry};
use mcsp_topology::weight_model::WeightModel;

const TARGET: Duration = Duration::from_secs(10);

const REQUESTS: [(&str, &[(&str, &str)]); 10] = [
    ("waxman", &[("mean_degree", "10")]),
    ("waxman", &[("mean_degree", "10"), ("reach", "0.001")]),
    ("barabasi-albert", &[("mean_degree", "10")]),
    ("power-law", &[("mean_degree", "10")]),
    ("power-law", &[("mean_degree", "10"), ("exponent", "2")]),
    ("erdos-renyi", &[("mean_degree", "10")]),
    ("geometric", &[("mean_degree", "10")]),
    ("grid", &[]),
    ("torus", &[]),
    ("fat-tree", &[]),
];

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let registry = Registry::builtin();
    let mut slowest = Duration::ZERO;
    for (name, settings) in REQUESTS {
        let mut values = vec![("nodes", 1_000_000.into())];
        for &(key, value) in settings {
            values.push((key, value.parse()?));
        }
        let start = Instant::now();
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let mut network = registry
            .family(name)?
            .configure(&values)?
            .generate(&mut rng);
        WeightModel::default().apply(&mut network, &mut rng);
        let time = start.elapsed();
        slowest = slowest.max(time);
        let (seconds, links) = (time.as_secs_f64(), network.link_count());
        let settings: Vec<_> = settings
            .iter()
            .map(|(key, value)| format!("{key}={value}"))
            .collect();
        println!(
            "{seconds:5.2} s {links:>8} links  {name} {}",
            settings.join(" ")
        );
    }
    if slowest > TARGET {
        return Err(format!("{slowest:.1?} is over the target of {TARGET:?}").into());
    }
    Ok(())
}
