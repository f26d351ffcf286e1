//! Many queries on all cores.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::{Algorithm, Answer, Budget, Graph, Query, QueryError, Solver};

/// The most queries in one share of work, so that a single destination still uses every core.
const SHARE: usize = 256;

/// Answers queries in parallel on the current rayon pool, sharing work per destination.
///
/// The answers are in the order of the queries, and do not depend on the number of threads. Each
/// query has the whole budget to itself, and a refused query does not stop the others.
pub fn solve_batch(
    graph: &Graph,
    algorithm: Algorithm,
    budget: Budget,
    queries: &[Query],
) -> Vec<Result<Answer, QueryError>> {
    let mut order: Vec<usize> = (0..queries.len()).collect();
    order.sort_by_key(|&index| queries[index].destination);
    let shares: Vec<&[usize]> = order
        .chunk_by(|&a, &b| queries[a].destination == queries[b].destination)
        .flat_map(|group| group.chunks(SHARE))
        .collect();
    let next = AtomicUsize::new(0);
    let mut answers: Vec<_> = (0..rayon::current_num_threads().min(shares.len()))
        .into_par_iter()
        .flat_map_iter(|_| {
            let mut solver = Solver::new(graph);
            solver.set_budget(budget);
            let mut answers = Vec::new();
            while let Some(share) = shares.get(next.fetch_add(1, Ordering::Relaxed)) {
                solver.forget();
                answers.extend(
                    share
                        .iter()
                        .map(|&index| (index, solver.solve_with(algorithm, &queries[index]))),
                );
            }
            answers
        })
        .collect();
    answers.sort_unstable_by_key(|&(index, _)| index);
    answers.into_iter().map(|(_, answer)| answer).collect()
}
