//! The Erdős–Rényi model G(n, p).

use mcsp_solver::NodeId;

use super::{degree_within, link_count, mean_degree};
use crate::Network;
use crate::family::sampling::{each_with_probability, pair_at, pair_count};
use crate::family::{Family, Recipe};

pub(super) fn family() -> Family {
    let mut family = Family::builder(
        "erdos-renyi",
        "Every pair of nodes is linked with the same probability",
    );
    let degree = family.real(mean_degree());
    family.build(move |values| {
        let (nodes, degree) = (values.nodes(), degree_within(values, degree, 1.0)?);
        let probability = degree / f64::from(nodes - 1);
        Ok(Recipe::new(nodes, link_count(nodes, degree), move |rng| {
            let mut links = Vec::new();
            each_with_probability(pair_count(nodes), probability, rng, |index, _| {
                let (a, b) = pair_at(index);
                links.push((NodeId(a), NodeId(b)));
            });
            Network::numbered(nodes, links)
        }))
    })
}
