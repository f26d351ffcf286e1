//! The Barabási–Albert model: growth with preferential attachment.

use mcsp_solver::NodeId;
use rand::Rng;

use super::{degree_within, link_count, mean_degree};
use crate::Network;
use crate::family::sampling::{floor, narrow, pair_at, pair_count};
use crate::family::{ChaCha8Rng, Family, Recipe};

pub(super) fn family() -> Family {
    let mut family = Family::builder(
        "barabasi-albert",
        "Each new node links to earlier ones in proportion to their degree",
    );
    let degree = family.real(mean_degree().at_least(2));
    family.build(move |values| {
        let (nodes, degree) = (values.nodes(), degree_within(values, degree, 1.0)?);
        Ok(Recipe::new(nodes, link_count(nodes, degree), move |rng| {
            Network::numbered(nodes, grow(nodes, degree, rng))
        }))
    })
}

/// Starts from the largest clique whose degree is at most `degree`. Each later node brings the
/// links that keep the mean at `degree`: half as many, rounded down or up in turn.
fn grow(nodes: u32, degree: f64, rng: &mut ChaCha8Rng) -> Vec<(NodeId, NodeId)> {
    let founders = narrow(floor(degree)) + 1;
    let clique = (0..pair_count(founders)).map(pair_at);
    let mut links: Vec<_> = clique.map(|(a, b)| (NodeId(a), NodeId(b))).collect();
    let mut last_linked_by = vec![0; nodes as usize];
    for node in founders..nodes {
        let earlier = narrow(links.len());
        let wanted = narrow(floor(link_count(node + 1, degree))) as usize;
        while links.len() < wanted {
            // A random end of a random link is a node drawn in proportion to its degree.
            let (a, b) = links[rng.random_range(0..earlier) as usize];
            let partner = if rng.random() { a } else { b };
            if std::mem::replace(&mut last_linked_by[partner.index()], node) != node {
                links.push((partner, NodeId(node)));
            }
        }
    }
    links
}
