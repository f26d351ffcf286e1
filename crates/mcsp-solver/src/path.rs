//! Paths, and checking them.

use smallvec::{SmallVec, smallvec};

use crate::{Graph, LinkId, NodeId, Objective, Query, Weight};

/// A loop-free path and its totals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    // Most paths fit inline: allocating would cost as much as a short search.
    nodes: SmallVec<[NodeId; 12]>,
    links: SmallVec<[LinkId; 12]>,
    totals: SmallVec<[Weight; 4]>,
}

impl Path {
    /// The path that ends at `destination`, from its links in reverse order.
    #[inline]
    pub(crate) fn backwards(
        graph: &Graph,
        destination: NodeId,
        links: impl Iterator<Item = LinkId>,
    ) -> Self {
        let mut path = Self {
            nodes: smallvec![destination],
            links: SmallVec::new(),
            totals: smallvec![0; graph.metric_count()],
        };
        let mut node = destination;
        for link in links {
            node = graph.link(link).other_end(node);
            path.nodes.push(node);
            path.links.push(link);
            for (total, weight) in path.totals.iter_mut().zip(graph.weights(link)) {
                *total += weight;
            }
        }
        path.nodes.reverse();
        path.links.reverse();
        path
    }

    /// The number of links.
    pub fn hops(&self) -> u32 {
        crate::ids::narrow(self.links.len())
    }

    /// The nodes, from the source to the destination.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// The links, in order. They tell parallel links apart.
    pub fn links(&self) -> &[LinkId] {
        &self.links
    }

    /// The total of each metric.
    pub fn totals(&self) -> &[Weight] {
        &self.totals
    }

    /// About how much memory the path takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(self.nodes())
            + size_of_val(self.links())
            + size_of_val(self.totals())
    }

    /// The value of the objective.
    pub(crate) fn cost(&self, objective: Objective) -> Weight {
        match objective {
            Objective::Hops => self.hops().into(),
            Objective::Metric(metric) => self.totals[metric],
        }
    }
}

/// Why a path is no feasible answer to a query.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PathError {
    /// It starts or ends elsewhere.
    #[error("the path does not lead from the source to the destination")]
    WrongEnds,
    /// This link is not in the graph, or does not lead from its node on the path to the next.
    #[error("link {0} does not lead from its node on the path to the next")]
    Broken(LinkId),
    /// It visits this node twice.
    #[error("the path visits node {0} twice")]
    Loop(NodeId),
    /// Its totals are not the sums of its links' weights.
    #[error("the path's totals are not the sums of its links' weights")]
    WrongTotals,
    /// It breaks the limit on this metric.
    #[error("the path breaks the limit on metric {0}")]
    OverLimit(usize),
    /// It has more hops than the query allows.
    #[error("the path has more hops than the query allows")]
    TooManyHops,
}

impl Graph {
    /// Checks that a path is a feasible answer to a query, from the links as they were added.
    /// It does not check that the path is the best.
    ///
    /// # Errors
    ///
    /// The first rule that the path breaks.
    pub fn verify(&self, query: &Query, path: &Path) -> Result<(), PathError> {
        let ends = (path.nodes.first(), path.nodes.last());
        if ends != (Some(&query.source), Some(&query.destination)) {
            return Err(PathError::WrongEnds);
        }
        let mut sorted = path.nodes.clone();
        sorted.sort_unstable();
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(PathError::Loop(pair[0]));
        }
        let mut totals: SmallVec<[Weight; 4]> = smallvec![0; self.metric_count()];
        for (&link, ends) in path.links.iter().zip(path.nodes.windows(2)) {
            if link.index() >= self.link_count() || !self.link(link).leads(ends[0], ends[1]) {
                return Err(PathError::Broken(link));
            }
            for (total, weight) in totals.iter_mut().zip(self.weights(link)) {
                *total += weight;
            }
        }
        if totals != path.totals {
            return Err(PathError::WrongTotals);
        }
        for &(metric, limit) in &query.limits {
            if totals.get(metric).is_none_or(|&total| total > limit) {
                return Err(PathError::OverLimit(metric));
            }
        }
        if path.hops() > query.max_hops {
            return Err(PathError::TooManyHops);
        }
        Ok(())
    }
}
