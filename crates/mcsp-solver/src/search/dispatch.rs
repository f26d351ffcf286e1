//! Runs the chosen search, and turns its end into an outcome.

use super::{Found, Problem, astar_prune::AStarPrune, auto::Auto, ida::Ida, samcra::Samcra};
use crate::{Algorithm, Answer, Budget, GaveUp, LookAhead, Outcome, Path, Ranking, budget::Meter};

/// The memory of every search. Each allocates on first use.
#[derive(Default)]
pub struct Searches {
    auto: Auto,
    ida: Ida,
    astar_prune: AStarPrune,
    samcra: Samcra,
}

/// One search, with the look-ahead that it needs.
pub enum Method<'a> {
    Auto(&'a mut Auto),
    Ida(&'a mut Ida, &'a LookAhead),
    AStarPrune(&'a mut AStarPrune, &'a LookAhead),
    Samcra(&'a mut Samcra, &'a LookAhead),
}

impl Searches {
    #[inline]
    pub fn method<'a>(
        &'a mut self,
        algorithm: Algorithm,
        look_ahead: impl FnOnce() -> &'a LookAhead,
    ) -> Method<'a> {
        match algorithm {
            Algorithm::Auto => Method::Auto(&mut self.auto),
            Algorithm::Ida => Method::Ida(&mut self.ida, look_ahead()),
            Algorithm::AStarPrune => Method::AStarPrune(&mut self.astar_prune, look_ahead()),
            Algorithm::Samcra => Method::Samcra(&mut self.samcra, look_ahead()),
        }
    }

    #[inline]
    pub fn forget(&mut self) {
        self.auto.forget();
    }
}

impl Method<'_> {
    #[inline]
    pub fn answer(mut self, problem: &Problem, budget: Budget) -> Answer {
        let mut meter = Meter::start(budget);
        let outcome = self
            .best(problem, &mut meter)
            .unwrap_or_else(Outcome::GaveUp);
        Answer {
            outcome,
            work: meter.work,
        }
    }

    /// Lists up to `k` paths.
    pub fn rank(mut self, problem: &Problem, k: usize, budget: Budget) -> Ranking {
        let mut meter = Meter::start(budget);
        let mut paths = Vec::new();
        let mut shortfall = None;
        while paths.len() < k && shortfall.is_none() {
            let outcome = match paths.last() {
                None => self.best(problem, &mut meter),
                Some(last) => self
                    .next(problem, last, k - paths.len(), &mut meter)
                    .and_then(|path| conclude(path, &meter)),
            };
            match outcome.unwrap_or_else(Outcome::GaveUp) {
                Outcome::Optimal(path) => match meter.keep(path.bytes()) {
                    Ok(()) => paths.push(path),
                    Err(reason) => shortfall = Some(Outcome::GaveUp(reason)),
                },
                end => shortfall = Some(end),
            }
        }
        Ranking {
            paths,
            shortfall,
            work: meter.work,
        }
    }

    #[inline]
    fn best(&mut self, problem: &Problem, meter: &mut Meter) -> Result<Outcome, GaveUp> {
        if problem.source == problem.destination {
            return Ok(Outcome::Optimal(Path::backwards(
                problem.graph,
                problem.source,
                std::iter::empty(),
            )));
        }
        let connected = match self {
            Self::Auto(auto) => auto.connects(problem, meter)?,
            Self::Ida(_, look_ahead)
            | Self::AStarPrune(_, look_ahead)
            | Self::Samcra(_, look_ahead) => look_ahead.hops(problem.source).is_some(),
        };
        if !connected {
            return Ok(Outcome::Unreachable);
        }
        let path = match self {
            Self::Auto(auto) => auto.search(problem, meter),
            Self::Ida(ida, look_ahead) => ida.search(problem, look_ahead, meter),
            Self::AStarPrune(astar_prune, look_ahead) => {
                astar_prune.search(problem, look_ahead, meter)
            }
            Self::Samcra(samcra, look_ahead) => samcra.search(problem, look_ahead, meter),
        }?;
        conclude(path, meter)
    }

    /// The path that follows `last`, when `wanted` more are to be listed.
    fn next(&mut self, problem: &Problem, last: &Path, wanted: usize, meter: &mut Meter) -> Found {
        match self {
            // The empty path is the only loop-free one from a node to itself.
            _ if last.hops() == 0 => Ok(None),
            Self::Auto(auto) => auto.resume(problem, last, wanted, meter),
            Self::AStarPrune(astar_prune, look_ahead) => {
                astar_prune.resume(problem, look_ahead, meter)
            }
            Self::Ida(..) | Self::Samcra(..) => {
                unreachable!("the solver refuses to rank with these")
            }
        }
    }
}

#[inline]
fn conclude(path: Option<Path>, meter: &Meter) -> Result<Outcome, GaveUp> {
    let Some(path) = path else {
        return Ok(Outcome::Infeasible);
    };
    meter.reach(path.hops())?;
    Ok(Outcome::Optimal(path))
}
