//! Random geometric graphs: nodes on the unit square, linked when within a radius.

use std::f64::consts::SQRT_2;

use super::{degree_within, link_count, mean_degree};
use crate::family::sampling::square;
use crate::family::{Family, Parameter, Recipe};

pub(super) fn family() -> Family {
    let mut family = Family::builder(
        "geometric",
        "Random points on a square, linked when within a radius",
    );
    let degree = family.real(mean_degree());
    let radius = family.real_instead_of(
        degree,
        Parameter::new("radius", "Longest link, on a square of side 1").above(0),
    );
    family.build(move |values| {
        let nodes = values.nodes();
        let others = f64::from(nodes - 1);
        let radius = match values.get(radius) {
            Some(radius) => radius,
            None => radius_for(degree_within(values, degree, 1.0)? / others),
        };
        let links = link_count(nodes, share_within(radius) * others);
        Ok(Recipe::new(nodes, links, move |rng| {
            square::generate(nodes, radius, |distance| f64::from(distance <= radius), rng)
        }))
    })
}

fn share_within(radius: f64) -> f64 {
    square::linked_share(radius, |_| 1.0)
}

/// The radius that holds `share` of all pairs. Bisection allows for the border, where nodes have
/// fewer neighbours than the area of a disc suggests.
fn radius_for(share: f64) -> f64 {
    if share >= 1.0 {
        return SQRT_2;
    }
    let (mut low, mut high) = (0.0, SQRT_2);
    for _ in 0..48 {
        let middle = f64::midpoint(low, high);
        if share_within(middle) < share {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}
