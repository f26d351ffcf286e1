//! One thread's workspace for answering queries.

use std::fmt;

use crate::{
    Algorithm, Answer, Budget, Graph, LookAhead, Objective, Outcome, Path, Query, QueryError,
    Ranking, Weight,
    budget::Meter,
    search::{
        Problem,
        astar_prune::AStarPrune,
        ida::Ida,
        samcra::{Avoid, Samcra},
        yen,
    },
};

/// Answers queries on one graph. It reuses its memory, so keep one per thread.
pub struct Solver<'g> {
    graph: &'g Graph,
    budget: Budget,
    limits: Vec<Weight>,
    look_ahead: Option<LookAhead>,
    ida: Ida,
    astar_prune: AStarPrune,
    samcra: Samcra,
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Solver")
            .field("budget", &self.budget)
            .finish_non_exhaustive()
    }
}

impl<'g> Solver<'g> {
    /// A solver with the default [`Budget`].
    pub fn new(graph: &'g Graph) -> Self {
        Self {
            graph,
            budget: Budget::default(),
            limits: vec![0; graph.metric_count()],
            look_ahead: None,
            ida: Ida::default(),
            astar_prune: AStarPrune::default(),
            samcra: Samcra::default(),
        }
    }

    /// Sets what each later query may spend.
    pub fn set_budget(&mut self, budget: Budget) {
        self.budget = budget;
    }

    /// Answers a query with [`Algorithm::Auto`].
    ///
    /// # Errors
    ///
    /// If the query names a node or a metric that the graph lacks.
    pub fn solve(&mut self, query: &Query) -> Result<Answer, QueryError> {
        self.solve_with(Algorithm::Auto, query)
    }

    /// Answers a query with the given algorithm. Consecutive queries to one destination share work.
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve), or if the algorithm does not support the objective.
    pub fn solve_with(
        &mut self,
        algorithm: Algorithm,
        query: &Query,
    ) -> Result<Answer, QueryError> {
        let look_ahead = self.take_look_ahead(query)?;
        let answer = self.search(algorithm, &look_ahead, query);
        self.look_ahead = Some(look_ahead);
        answer
    }

    /// Answers a query from a look-ahead computed beforehand, so that the search can be timed alone.
    ///
    /// [`Algorithm::Auto`] reads neither the look-ahead nor anything from earlier queries: it finds
    /// its own bounds afresh on each call.
    ///
    /// # Errors
    ///
    /// As for [`solve_with`](Self::solve_with), or if the look-ahead is for another destination or
    /// graph.
    pub fn search(
        &mut self,
        algorithm: Algorithm,
        look_ahead: &LookAhead,
        query: &Query,
    ) -> Result<Answer, QueryError> {
        check_objective(algorithm, query)?;
        let problem = Problem::new(self.graph, query, &mut self.limits)?;
        if !look_ahead.serves(self.graph, query.destination) {
            return Err(QueryError::WrongLookAhead);
        }
        let mut meter = Meter::start(self.budget);
        let outcome = if look_ahead.hops(query.source).is_none() {
            Outcome::Unreachable
        } else if query.source == query.destination {
            Outcome::Optimal(Path::backwards(
                self.graph,
                query.source,
                std::iter::empty(),
            ))
        } else {
            let found = match algorithm {
                Algorithm::Ida => self.ida.search(&problem, look_ahead, &mut meter),
                Algorithm::AStarPrune => self.astar_prune.search(&problem, look_ahead, &mut meter),
                Algorithm::Auto | Algorithm::Samcra => {
                    self.samcra
                        .search(&problem, look_ahead, Avoid::default(), &mut meter)
                }
            };
            match found {
                Ok(Some(path)) => meter
                    .reach(path.hops())
                    .map_or_else(Outcome::GaveUp, |()| Outcome::Optimal(path)),
                Ok(None) => Outcome::Infeasible,
                Err(reason) => Outcome::GaveUp(reason),
            }
        };
        Ok(Answer {
            outcome,
            work: meter.work,
        })
    }

    /// Lists the `k` best feasible loop-free paths. One budget covers them all.
    ///
    /// # Errors
    ///
    /// As for [`solve_with`](Self::solve_with), or if the algorithm finds one path only.
    pub fn k_best(
        &mut self,
        algorithm: Algorithm,
        query: &Query,
        k: usize,
    ) -> Result<Ranking, QueryError> {
        if !matches!(algorithm, Algorithm::Auto | Algorithm::AStarPrune) {
            return Err(QueryError::UnsupportedRanking(algorithm));
        }
        check_objective(algorithm, query)?;
        let look_ahead = self.take_look_ahead(query)?;
        let look_ahead = &*self.look_ahead.insert(look_ahead);
        let problem = Problem::new(self.graph, query, &mut self.limits)?;
        let mut meter = Meter::start(self.budget);
        let mut paths = Vec::new();
        let end = if k == 0 || look_ahead.hops(query.source).is_none() {
            Outcome::Unreachable
        } else {
            let end = if algorithm == Algorithm::Auto {
                yen::rank(
                    &mut self.samcra,
                    &problem,
                    look_ahead,
                    k,
                    &mut paths,
                    &mut meter,
                )
            } else {
                let mut found = self.astar_prune.search(&problem, look_ahead, &mut meter);
                loop {
                    match found {
                        Ok(Some(path)) => paths.push(path),
                        other => break other.map(drop),
                    }
                    if paths.len() == k {
                        break Ok(());
                    }
                    found = self.astar_prune.resume(&problem, look_ahead, &mut meter);
                }
            };
            end.map_or_else(Outcome::GaveUp, |()| Outcome::Infeasible)
        };
        let shortfall = (paths.len() < k).then_some(end);
        Ok(Ranking {
            paths,
            shortfall,
            work: meter.work,
        })
    }

    fn take_look_ahead(&mut self, query: &Query) -> Result<LookAhead, QueryError> {
        Problem::new(self.graph, query, &mut self.limits)?;
        let Some(mut look_ahead) = self.look_ahead.take() else {
            return Ok(LookAhead::new(self.graph, query.destination));
        };
        if look_ahead.destination() != query.destination {
            look_ahead.recompute(self.graph, query.destination);
        }
        Ok(look_ahead)
    }
}

fn check_objective(algorithm: Algorithm, query: &Query) -> Result<(), QueryError> {
    match (algorithm, query.objective) {
        (Algorithm::Ida | Algorithm::AStarPrune, Objective::Metric(_)) => {
            Err(QueryError::UnsupportedObjective(algorithm))
        }
        _ => Ok(()),
    }
}
