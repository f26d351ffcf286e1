//! The least hops and totals from every node to one destination.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::{Graph, NodeId, Weight};

/// The hops of a node that cannot reach the destination.
const NO_HOPS: u32 = u32::MAX;
/// Its least totals: above any limit, yet safe to add a weight to.
const NO_TOTAL: Weight = 1 << 63;

/// The fewest hops and each metric's least total from every node to one destination.
///
/// It serves every source and every limit, so compute it once per destination.
#[derive(Clone, Debug)]
pub struct LookAhead {
    graph: u64,
    destination: NodeId,
    metrics: usize,
    pub(crate) hops: Vec<u32>,
    /// All of a node's least totals side by side.
    pub(crate) least: Vec<Weight>,
}

impl LookAhead {
    /// Searches the whole graph backwards from the destination.
    ///
    /// # Panics
    ///
    /// If the destination is not in the graph.
    pub fn new(graph: &Graph, destination: impl Into<NodeId>) -> Self {
        let destination = destination.into();
        let mut look_ahead = Self {
            graph: 0,
            destination,
            metrics: 0,
            hops: Vec::new(),
            least: Vec::new(),
        };
        look_ahead.recompute(graph, destination);
        look_ahead
    }

    /// Like [`new`](Self::new), but reuses this one's memory.
    ///
    /// # Panics
    ///
    /// If the destination is not in the graph.
    pub fn recompute(&mut self, graph: &Graph, destination: impl Into<NodeId>) {
        let destination = destination.into();
        assert!(
            destination.0 < graph.node_count(),
            "there is no node {destination} in the graph"
        );
        let (nodes, metrics) = (graph.node_count() as usize, graph.metric_count());
        (self.graph, self.destination, self.metrics) = (graph.identity(), destination, metrics);
        let arcs = graph.backward();
        self.hops.clear();
        self.hops.resize(nodes, NO_HOPS);
        self.hops[destination.index()] = 0;
        let mut queue = std::collections::VecDeque::from([destination.0]);
        while let Some(node) = queue.pop_front() {
            for &head in &arcs.head[arcs.of(node)] {
                if self.hops[head as usize] == NO_HOPS {
                    self.hops[head as usize] = self.hops[node as usize] + 1;
                    queue.push_back(head);
                }
            }
        }
        self.least.clear();
        self.least.resize(nodes * metrics, NO_TOTAL);
        for metric in 0..metrics {
            self.least[destination.index() * metrics + metric] = 0;
            let mut heap = BinaryHeap::from([Reverse((0, destination.0))]);
            while let Some(Reverse((total, node))) = heap.pop() {
                if total > self.least[node as usize * metrics + metric] {
                    continue;
                }
                for arc in arcs.of(node) {
                    let total = total + arcs.weights[arc * metrics + metric];
                    let least = &mut self.least[arcs.head[arc] as usize * metrics + metric];
                    if total < *least {
                        *least = total;
                        heap.push(Reverse((total, arcs.head[arc])));
                    }
                }
            }
        }
    }

    /// The destination.
    pub fn destination(&self) -> NodeId {
        self.destination
    }

    /// The fewest hops from a node to the destination, or `None` if no path leads there.
    ///
    /// # Panics
    ///
    /// If the node is not in the graph.
    #[inline]
    pub fn hops(&self, node: impl Into<NodeId>) -> Option<u32> {
        Some(self.hops[node.into().index()]).filter(|&hops| hops != NO_HOPS)
    }

    /// The least total of a metric from a node to the destination, or `None` if no path leads there.
    ///
    /// # Panics
    ///
    /// If the node or the metric is not in the graph.
    #[inline]
    pub fn least(&self, node: impl Into<NodeId>, metric: usize) -> Option<Weight> {
        let totals = &self.least[node.into().index() * self.metrics..][..self.metrics];
        Some(totals[metric]).filter(|&total| total != NO_TOTAL)
    }

    pub(crate) fn serves(&self, graph: &Graph, destination: NodeId) -> bool {
        (self.graph, self.destination) == (graph.identity(), destination)
    }
}
