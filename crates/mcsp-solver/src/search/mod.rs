//! The searches, one per file, and the checked query that they share.

mod astar_prune;
mod auto;
mod dispatch;
mod eligibility;
mod ida;
mod samcra;

pub use dispatch::Searches;

use crate::{GaveUp, Graph, NodeId, Objective, Path, Query, QueryError, Weight};

/// The index that ends a list or a chain of partial paths.
const NONE: u32 = u32::MAX;

/// The limit of a metric that has none. No loop-free path exceeds it.
const NO_LIMIT: Weight = Graph::MAX_TOTAL;

/// The best path, or `None` if it is proved that there is none.
pub type Found = Result<Option<Path>, GaveUp>;

/// A query that has been checked against its graph.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub graph: &'a Graph,
    pub source: NodeId,
    pub destination: NodeId,
    /// One limit per metric.
    pub limits: &'a [Weight],
    /// Below the number of nodes, as on any loop-free path.
    pub max_hops: u32,
    pub objective: Objective,
}

impl<'a> Problem<'a> {
    /// Checks a query. `limits` has room for one limit per metric.
    #[inline]
    pub fn new(
        graph: &'a Graph,
        query: &Query,
        limits: &'a mut [Weight],
    ) -> Result<Self, QueryError> {
        for node in [query.source, query.destination] {
            if node.0 >= graph.node_count() {
                return Err(QueryError::UnknownNode(node));
            }
        }
        if let Objective::Metric(metric) = query.objective
            && metric >= limits.len()
        {
            return Err(QueryError::UnknownMetric(metric));
        }
        limits.fill(NO_LIMIT);
        for &(metric, limit) in &query.limits {
            *limits
                .get_mut(metric)
                .ok_or(QueryError::UnknownMetric(metric))? = limit.min(NO_LIMIT);
        }
        Ok(Self {
            graph,
            source: query.source,
            destination: query.destination,
            limits,
            max_hops: query.max_hops.min(graph.node_count() - 1),
            objective: query.objective,
        })
    }

    /// Whether the hop limit could rule out a loop-free path.
    fn limits_hops(&self) -> bool {
        self.max_hops < self.graph.node_count() - 1
    }
}
