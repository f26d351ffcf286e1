//! The immutable graph that searches share.

mod arcs;
mod builder;
mod index;
mod lanes;
mod layout;
mod sorted;

use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use arcs::Arcs;
pub use builder::{GraphBuilder, GraphError};
pub(crate) use index::Index;
pub(crate) use lanes::Lanes;
pub(crate) use layout::{AtMost, Layout, with_layout};
pub(crate) use sorted::SortedArcs;

use crate::{LinkId, NodeId, Weight};

/// A graph prepared for queries. Make one with a [`GraphBuilder`] and share it between threads.
#[derive(Clone, Debug)]
pub struct Graph {
    /// Tells this graph and its clones from all others, so that a stray look-ahead is refused.
    identity: u64,
    nodes: u32,
    metrics: usize,
    links: Vec<Link>,
    /// All of a link's weights side by side.
    weights: Vec<Weight>,
    arcs: Arcs,
    index: Index,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    tail: NodeId,
    head: NodeId,
    two_way: bool,
}

impl Link {
    pub fn leads(self, from: NodeId, to: NodeId) -> bool {
        (self.tail, self.head) == (from, to) || self.two_way && (self.head, self.tail) == (from, to)
    }

    pub fn other_end(self, end: NodeId) -> NodeId {
        NodeId(self.tail.0 ^ self.head.0 ^ end.0)
    }
}

impl Graph {
    /// The most that one metric's weights may sum to over all links: 2⁶² − 1.
    pub const MAX_TOTAL: Weight = (1 << 62) - 1;

    fn new(nodes: u32, metrics: usize, links: Vec<Link>, weights: Vec<Weight>) -> Self {
        static GRAPHS: AtomicU64 = AtomicU64::new(0);
        let arcs = |reversed| Arcs::new(nodes, metrics, &links, &weights, reversed);
        let forward = arcs(false);
        let backward = links.iter().any(|link| !link.two_way).then(|| arcs(true));
        Self {
            identity: GRAPHS.fetch_add(1, Ordering::Relaxed),
            index: Index::new(Lanes::new(metrics, &weights), &forward, backward.as_ref()),
            arcs: forward,
            nodes,
            metrics,
            links,
            weights,
        }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> u32 {
        self.nodes
    }

    /// The number of links. One that leads both ways counts once.
    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    /// The number of weights on each link.
    pub fn metric_count(&self) -> usize {
        self.metrics
    }

    pub(crate) fn identity(&self) -> u64 {
        self.identity
    }

    pub(crate) fn link(&self, link: LinkId) -> Link {
        self.links[link.index()]
    }

    pub(crate) fn weights(&self, link: LinkId) -> &[Weight] {
        &self.weights[link.index() * self.metrics..][..self.metrics]
    }

    pub(crate) fn arcs(&self) -> &Arcs {
        &self.arcs
    }

    pub(crate) fn index(&self) -> &Index {
        &self.index
    }
}
