//! What to search for.

use smallvec::SmallVec;

use crate::{Algorithm, NodeId, Weight};

/// What a search minimises.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The number of links.
    #[default]
    Hops,
    /// The total of the metric with this index.
    Metric(usize),
}

/// A source, a destination, limits and an objective.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Query {
    pub(crate) source: NodeId,
    pub(crate) destination: NodeId,
    /// Each limited metric once, with its limit.
    pub(crate) limits: SmallVec<[(usize, Weight); 2]>,
    pub(crate) max_hops: u32,
    pub(crate) objective: Objective,
}

impl Query {
    /// Asks for the fewest hops, with no limits.
    pub fn new(source: impl Into<NodeId>, destination: impl Into<NodeId>) -> Self {
        Self {
            source: source.into(),
            destination: destination.into(),
            limits: SmallVec::new(),
            max_hops: u32::MAX,
            objective: Objective::Hops,
        }
    }

    /// Sets the limit on a metric, in place of any earlier one. A total equal to it is feasible.
    pub fn limit(mut self, metric: usize, limit: Weight) -> Self {
        self.limits.retain(|(limited, _)| *limited != metric);
        self.limits.push((metric, limit));
        self
    }

    /// Makes paths of more hops infeasible.
    pub fn max_hops(mut self, hops: u32) -> Self {
        self.max_hops = hops;
        self
    }

    /// Sets the objective.
    pub fn minimize(mut self, objective: Objective) -> Self {
        self.objective = objective;
        self
    }

    /// Where paths start.
    pub fn source(&self) -> NodeId {
        self.source
    }

    /// Where paths end.
    pub fn destination(&self) -> NodeId {
        self.destination
    }
}

/// Why a query was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum QueryError {
    /// The source or the destination is not in the graph.
    #[error("there is no node {0} in the graph")]
    UnknownNode(NodeId),
    /// A limit or the objective names a metric that the graph lacks.
    #[error("there is no metric {0} in the graph")]
    UnknownMetric(usize),
    /// The algorithm cannot minimise a metric.
    #[error("{0} minimises hops only; use auto or samcra to minimise a metric")]
    UnsupportedObjective(Algorithm),
    /// The algorithm cannot list the K best paths.
    #[error("{0} finds one path only; use auto or astar-prune for several")]
    UnsupportedRanking(Algorithm),
    /// The look-ahead does not belong to the query.
    #[error("the look-ahead was computed for another destination or another graph")]
    WrongLookAhead,
}
