//! The whole `mcsp` command with one more family, as a crate of your own would build it.
//!
//! ```sh
//! cargo run --example small_world -- generate small-world --nodes 1000 --out ring.csv
//! ```

use std::process::ExitCode;

use mcsp_runner::topology::family::rand::Rng;
use mcsp_runner::topology::family::{Family, Parameter, Recipe, Registry};
use mcsp_runner::topology::{Network, NodeId};

fn main() -> ExitCode {
    let mut registry = Registry::builtin();
    registry.register(small_world());
    mcsp_runner::main(&registry)
}

fn small_world() -> Family {
    let mut family = Family::builder("small-world", "A ring with random shortcuts");
    family.nodes("Number of nodes", 4..);
    let shortcuts = family.real(
        Parameter::new("shortcuts", "Probability that a node starts a shortcut")
            .at_least(0)
            .at_most(1)
            .with_default(0.1),
    );
    family.build(move |values| {
        let (nodes, probability) = (values.nodes(), values.get(shortcuts));
        let expected_links = f64::from(nodes) * (1.0 + probability);
        Ok(Recipe::new(nodes, expected_links, move |rng| {
            let mut links = Vec::new();
            for node in 0..nodes {
                let ahead = |steps| (NodeId(node), NodeId((node + steps) % nodes));
                links.push(ahead(1));
                if rng.random_bool(probability) {
                    links.push(ahead(rng.random_range(2..nodes - 1)));
                }
            }
            Network::numbered(nodes, links)
        }))
    })
}

#[cfg(test)]
mod tests {
    use mcsp_runner::topology::family::ChaCha8Rng;
    use mcsp_runner::topology::family::rand::SeedableRng;

    #[test]
    fn shortcuts_add_to_the_ring() {
        for (shortcuts, links) in [(0, 50), (1, 100)] {
            let values = [("nodes", 50.into()), ("shortcuts", shortcuts.into())];
            let generator = super::small_world().configure(&values).unwrap();
            let network = generator.generate(&mut ChaCha8Rng::seed_from_u64(1));
            assert_eq!(network.link_count(), links);
        }
    }
}
