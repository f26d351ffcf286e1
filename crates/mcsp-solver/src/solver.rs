//! One thread's workspace for answering queries.

use std::fmt;

use crate::{
    Algorithm, Answer, Budget, Graph, LookAhead, Objective, Query, QueryError, Ranking, Weight,
    search::{Problem, Searches},
};

/// Answers queries on one graph. It reuses its memory, so keep one per thread.
pub struct Solver<'g> {
    graph: &'g Graph,
    budget: Budget,
    limits: Vec<Weight>,
    look_ahead: Option<LookAhead>,
    searches: Searches,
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
            searches: Searches::default(),
        }
    }

    /// Sets what each later query may spend.
    pub fn set_budget(&mut self, budget: Budget) {
        self.budget = budget;
    }

    /// Answers a query with [`Algorithm::Auto`].
    ///
    /// Consecutive queries to one destination share work. That may change which of several equally
    /// good paths is returned, and how much of the budget is needed.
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
        let problem = checked(self.graph, algorithm, query, &mut self.limits)?;
        let method = self
            .searches
            .method(algorithm, || cached(&mut self.look_ahead, &problem));
        Ok(method.answer(&problem, self.budget))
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
        let problem = checked(self.graph, algorithm, query, &mut self.limits)?;
        if !look_ahead.serves(self.graph, query.destination) {
            return Err(QueryError::WrongLookAhead);
        }
        self.searches.forget();
        Ok(self
            .searches
            .method(algorithm, || look_ahead)
            .answer(&problem, self.budget))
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
        let problem = checked(self.graph, algorithm, query, &mut self.limits)?;
        if !matches!(algorithm, Algorithm::Auto | Algorithm::AStarPrune) {
            return Err(QueryError::UnsupportedRanking(algorithm));
        }
        let method = self
            .searches
            .method(algorithm, || cached(&mut self.look_ahead, &problem));
        Ok(method.rank(&problem, k, self.budget))
    }

    /// Makes the next answer independent of all earlier queries.
    pub(crate) fn forget(&mut self) {
        self.searches.forget();
    }
}

#[inline]
fn checked<'a>(
    graph: &'a Graph,
    algorithm: Algorithm,
    query: &Query,
    limits: &'a mut [Weight],
) -> Result<Problem<'a>, QueryError> {
    if let (Algorithm::Ida | Algorithm::AStarPrune, Objective::Metric(_)) =
        (algorithm, query.objective)
    {
        return Err(QueryError::UnsupportedObjective(algorithm));
    }
    Problem::new(graph, query, limits)
}

fn cached<'a>(cache: &'a mut Option<LookAhead>, problem: &Problem) -> &'a LookAhead {
    let look_ahead =
        cache.get_or_insert_with(|| LookAhead::new(problem.graph, problem.destination));
    if look_ahead.destination() != problem.destination {
        look_ahead.recompute(problem.graph, problem.destination);
    }
    look_ahead
}
