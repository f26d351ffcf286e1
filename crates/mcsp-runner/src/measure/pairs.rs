//! Drawing pairs of nodes.

use mcsp_solver::NodeId;
use mcsp_topology::Network;
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::plan::{Stream, Unit};

/// The nodes that a unit's pairs are made of.
pub(super) struct Population<'a> {
    unit: &'a Unit,
    nodes: Vec<NodeId>,
    /// Whether every pair is taken, in order.
    exhaustive: bool,
    /// Whether a pair and its reverse are the same question, to be asked once.
    unordered: bool,
}

impl<'a> Population<'a> {
    pub(super) fn new(unit: &'a Unit, network: &Network) -> Self {
        let exhaustive = unit.method.pairs.is_exhaustive();
        let nodes = if exhaustive {
            (0..network.node_count()).map(NodeId).collect()
        } else {
            network.components().into_iter().next().unwrap_or_default()
        };
        let unordered = exhaustive && !network.is_directed();
        Self {
            unit,
            nodes,
            exhaustive,
            unordered,
        }
    }

    /// Asking for more destinations keeps these, and adds to them.
    pub(super) fn destinations(&self) -> Vec<NodeId> {
        let count = self.unit.method.pairs.destinations.of(self.nodes.len());
        self.draw(self.nodes.clone(), Stream::Destinations)
            .take(count)
            .collect()
    }

    /// Every possible source, in the order that they are tried.
    pub(super) fn sources(&self, destination: NodeId) -> Draw {
        let mut nodes = self.nodes.clone();
        nodes.retain(|&node| node < destination || (node > destination && !self.unordered));
        self.draw(
            nodes,
            Stream::Sources {
                destination: destination.0,
            },
        )
    }

    fn draw(&self, mut nodes: Vec<NodeId>, stream: Stream) -> Draw {
        nodes.reverse();
        let random = (!self.exhaustive).then(|| self.unit.random(stream));
        Draw { nodes, random }
    }
}

/// Drawing without replacement. It is ours since rand's shuffles change between releases.
pub(super) struct Draw {
    nodes: Vec<NodeId>,
    random: Option<ChaCha8Rng>,
}

impl Draw {
    pub(super) fn remaining(&self) -> usize {
        self.nodes.len()
    }
}

impl Iterator for Draw {
    type Item = NodeId;

    fn next(&mut self) -> Option<NodeId> {
        match &mut self.random {
            Some(random) if !self.nodes.is_empty() => {
                let index = random.random_range(0..self.nodes.len() as u64);
                Some(self.nodes.swap_remove(usize::try_from(index).ok()?))
            }
            _ => self.nodes.pop(),
        }
    }
}
