//! The K best paths, by Yen's deviations with Lawler's partition.
//!
//! Dominance would lose the second-best path, but it is safe while looking for the single best path
//! of a class. So the paths not yet listed are split into classes, each with a fixed prefix and some
//! links that it must not take next, and each class is one search.

use std::collections::BTreeMap;

use super::{
    NO_LIMIT, Problem,
    samcra::{Avoid, Samcra},
};
use crate::{GaveUp, LinkId, LookAhead, Path, Weight, budget::Meter};

/// The best path of a class.
struct Candidate {
    path: Path,
    /// How many links the class has in common.
    prefix: usize,
    /// Links that may not follow the prefix.
    excluded: Vec<LinkId>,
}

/// Appends the `k` best paths to `paths`, or all if there are fewer.
pub fn rank(
    samcra: &mut Samcra,
    problem: &Problem,
    look_ahead: &LookAhead,
    k: usize,
    paths: &mut Vec<Path>,
    meter: &mut Meter,
) -> Result<(), GaveUp> {
    let graph = problem.graph;
    let mut candidates = BTreeMap::new();
    if let Some(path) = samcra.search(problem, look_ahead, Avoid::default(), meter)? {
        candidates.insert(
            (0, 0),
            Candidate {
                path,
                prefix: 0,
                excluded: Vec::new(),
            },
        );
    }
    while let Some((
        _,
        Candidate {
            path,
            prefix,
            mut excluded,
        },
    )) = candidates.pop_first()
    {
        meter.reach(path.hops())?;
        paths.push(path.clone());
        if paths.len() == k {
            break;
        }
        let mut limits: Vec<Weight> = problem.limits.to_vec();
        for (hops, &link) in (0..).zip(path.links()) {
            let at = hops as usize;
            if at >= prefix {
                excluded.push(link);
                let rest = Problem {
                    source: path.nodes()[at],
                    limits: &limits,
                    max_hops: problem.max_hops - hops,
                    ..*problem
                };
                let avoid = Avoid {
                    nodes: &path.nodes()[..at],
                    first_links: &excluded,
                };
                if let Some(rest) = samcra.search(&rest, look_ahead, avoid, meter)? {
                    let links = path.links()[..at].iter().chain(rest.links());
                    let path = Path::backwards(graph, problem.destination, links.rev().copied());
                    let key = (path.cost(problem.objective), meter.work.iterations);
                    candidates.insert(
                        key,
                        Candidate {
                            path,
                            prefix: at,
                            excluded: excluded.clone(),
                        },
                    );
                }
                excluded.clear();
            }
            for (limit, weight) in limits.iter_mut().zip(graph.weights(link)) {
                if *limit != NO_LIMIT {
                    *limit -= weight;
                }
            }
        }
        while candidates.len() > k - paths.len() {
            candidates.pop_last();
        }
        meter.hold(
            paths.len() + candidates.len(),
            size_of::<Candidate>() + 8 * path.links().len(),
        )?;
    }
    Ok(())
}
