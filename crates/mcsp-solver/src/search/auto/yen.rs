//! The K best paths, by Yen's deviations with Lawler's partition.
//!
//! Dominance would lose the second-best path, but it is safe while looking for the single best path
//! of a class. So the paths not yet listed are split into classes, each with a fixed prefix and some
//! links that it must not take next, and each class is one search.

use std::collections::BTreeMap;

use super::{Auto, best_first::Avoid};
use crate::{
    LinkId, Objective, Path, Weight,
    budget::Meter,
    ids::narrow,
    search::{Found, NO_LIMIT, Problem},
};

/// The paths that share a prefix with a given path.
#[derive(Default)]
struct Class {
    /// The number of links in the prefix.
    prefix: usize,
    /// Links that may not follow the prefix.
    excluded: Vec<LinkId>,
}

/// The paths of a query that are not yet listed.
#[derive(Default)]
pub struct Classes {
    /// The class of the path listed last.
    current: Class,
    /// The other classes and their best paths, by cost and then by age.
    waiting: BTreeMap<(Weight, u64), (Class, Path)>,
}

impl Classes {
    #[inline]
    pub fn clear(&mut self) {
        if self.current.prefix > 0 || !self.current.excluded.is_empty() || !self.waiting.is_empty()
        {
            *self = Self::default();
        }
    }
}

impl Auto {
    /// Finds the path that follows `last`, the result of the last search or of the last call.
    /// At most `wanted` more paths will be asked for.
    pub fn resume(
        &mut self,
        problem: &Problem,
        last: &Path,
        wanted: usize,
        meter: &mut Meter,
    ) -> Found {
        let graph = problem.graph;
        let Class {
            prefix,
            mut excluded,
        } = std::mem::take(&mut self.classes.current);
        let mut limits = problem.limits.to_vec();
        for (at, &link) in last.links().iter().enumerate() {
            if at >= prefix {
                excluded.push(link);
                let excluded = std::mem::take(&mut excluded);
                let rest = Problem {
                    source: last.nodes()[at],
                    limits: &limits,
                    max_hops: problem.max_hops - narrow(at),
                    ..*problem
                };
                self.task.set(&rest);
                self.task.limits_hops = problem.limits_hops();
                self.learn(graph, false, meter)?;
                let waiting = &mut self.classes.waiting;
                // With enough paths waiting, only one that beats the worst of them matters.
                let worst = waiting.last_key_value().filter(|_| waiting.len() >= wanted);
                let so_far = match problem.objective {
                    Objective::Hops => at as Weight,
                    Objective::Metric(metric) => last.links()[..at]
                        .iter()
                        .map(|&link| graph.weights(link)[metric])
                        .sum(),
                };
                let avoid = Avoid {
                    nodes: &last.nodes()[..at],
                    first_links: &excluded,
                    cost: worst.map(|((cost, _), _)| cost - so_far),
                };
                if let Some(rest) = self.best_first.search(
                    &mut self.labels,
                    graph,
                    &self.task,
                    &self.bounds,
                    avoid,
                    meter,
                )? {
                    let links = last.links()[..at].iter().chain(rest.links());
                    let path = Path::backwards(graph, problem.destination, links.rev().copied());
                    meter.keep(path.bytes() + size_of::<Class>() + size_of_val(&excluded[..]))?;
                    let key = (path.cost(problem.objective), meter.work.iterations);
                    waiting.insert(
                        key,
                        (
                            Class {
                                prefix: at,
                                excluded,
                            },
                            path,
                        ),
                    );
                    if waiting.len() > wanted {
                        waiting.pop_last();
                    }
                }
            }
            for (limit, weight) in limits.iter_mut().zip(graph.weights(link)) {
                if *limit != NO_LIMIT {
                    *limit -= weight;
                }
            }
        }
        Ok(self.classes.waiting.pop_first().map(|(_, (class, path))| {
            self.classes.current = class;
            path
        }))
    }
}
