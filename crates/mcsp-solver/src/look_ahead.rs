//! The least hops and totals from every node to one destination.

use crate::{
    Graph, NodeId, Weight,
    sweep::{NO_HOPS, NO_TOTAL, Sweep},
};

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
    sweep: Sweep,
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
            sweep: Sweep::default(),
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
        let index = graph.index();
        self.sweep
            .hops(index.backward(), destination.0, &mut self.hops);
        self.least.resize(nodes * metrics, 0);
        for lane in 0..index.lanes.distinct() {
            let (least, _) = self.sweep.least(index.column(lane), destination.0);
            for metric in (0..metrics).filter(|&metric| index.lanes.of(metric) == lane) {
                for (row, &least) in self.least.chunks_exact_mut(metrics).zip(least) {
                    row[metric] = least;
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
