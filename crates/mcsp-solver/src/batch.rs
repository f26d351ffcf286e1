//! Many queries on all cores.

use std::sync::{Mutex, PoisonError};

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
    // Queries take microseconds, so even sorting them and placing the answers must be parallel.
    let mut answers: Vec<_> = queries.par_iter().map(|_| None).collect();
    let mut jobs: Vec<_> = (queries.par_iter().zip(&mut answers))
        .map(|(query, answer)| (query.destination, query, answer))
        .collect();
    jobs.par_sort_by_key(|job| job.0);
    let shares: Vec<_> = jobs
        .chunk_by_mut(|a, b| a.0 == b.0)
        .flat_map(|group| group.chunks_mut(SHARE))
        .collect();
    let threads = rayon::current_num_threads().min(shares.len());
    let shares = Mutex::new(shares.into_iter());
    let next_share = || shares.lock().unwrap_or_else(PoisonError::into_inner).next();
    (0..threads).into_par_iter().for_each(|_| {
        let mut solver = Solver::new(graph);
        solver.set_budget(budget);
        while let Some(share) = next_share() {
            solver.forget();
            for (_, query, answer) in share {
                **answer = Some(solver.solve_with(algorithm, query));
            }
        }
    });
    #[expect(
        clippy::filter_map_identity,
        reason = "unlike `flatten`, it reuses the memory"
    )]
    answers.into_iter().filter_map(|answer| answer).collect()
}
