//! Waxman's model: nodes on the unit square, where near pairs are likelier to be linked.

use std::f64::consts::SQRT_2;

use super::{degree_within, link_count, mean_degree};
use crate::family::sampling::square;
use crate::family::{Family, Parameter, Recipe};

/// Beyond this many decay lengths, links add nothing to the expected count.
const DECAY_LENGTHS: f64 = 40.0;

pub(super) fn family() -> Family {
    let mut family = Family::builder(
        "waxman",
        "Random points on a square; near pairs are likelier to be linked",
    );
    let degree = family.real(mean_degree());
    let p_max = family.real_instead_of(
        degree,
        Parameter::new("p_max", "Probability of a link at distance 0")
            .above(0)
            .at_most(1),
    );
    let reach = family.real(
        Parameter::new("reach", "Decay length of that probability, in diagonals")
            .at_least(1e-6)
            .with_default(0.3),
    );
    family.build(move |values| {
        let nodes = values.nodes();
        let scale = values.get(reach) * SQRT_2;
        let decay = move |distance: f64| libm::exp(-distance / scale);
        let share = square::linked_share(DECAY_LENGTHS * scale, decay);
        let most_degree = share * f64::from(nodes - 1);
        let p_max = match values.get(p_max) {
            Some(p_max) => p_max,
            None => degree_within(values, degree, share)? / most_degree,
        };
        let links = link_count(nodes, p_max * most_degree);
        Ok(Recipe::new(nodes, links, move |rng| {
            square::generate(nodes, scale, |distance| p_max * decay(distance), rng)
        }))
    })
}
