//! A ring with random shortcuts.

use crate::family::rand::Rng;
use crate::family::{Family, Parameter, Recipe};
use crate::{Network, NodeId};

pub(super) fn family() -> Family {
    let mut family = Family::builder("small-world", "A ring with random shortcuts");
    family.nodes("Number of nodes", 5..);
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
                    // Less than halfway round, so that no pair is linked from both ends.
                    links.push(ahead(rng.random_range(2..nodes.div_ceil(2))));
                }
            }
            Network::numbered(nodes, links)
        }))
    })
}
