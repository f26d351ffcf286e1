//! `auto`: three exact searches, each tried for about as long as the next would take to prepare.
//!
//! 1. [`meet`] needs no look-ahead, and ends most queries on small-world graphs.
//! 2. [`dive`] needs one, and is the quickest where it is accurate.
//! 3. [`best_first`] adds the blend's bounds and never expands a path in vain.
//!
//! Effort is counted in eligibility tests, never in time, so answers do not depend on the machine.

mod best_first;
mod bounds;
mod dive;
mod guide;
mod labels;
mod meet;
mod task;
mod yen;

use best_first::{Avoid, BestFirst};
use bounds::Bounds;
use dive::Dive;
use labels::Labels;
use meet::Meet;
use task::Task;
use yen::Classes;

use super::{Found, NO_LIMIT, Problem};
use crate::{GaveUp, Graph, NodeId, budget::Meter, sweep::NO_HOPS};

/// What even the shortest meeting costs beyond its tests, in tests. Measured on a 315-node backbone.
const MEET_OVERHEAD: u64 = 200;

/// Why a stage ended without an answer.
enum Stop {
    /// It is the next stage's turn.
    Allowance,
    Budget(GaveUp),
}

impl From<GaveUp> for Stop {
    fn from(reason: GaveUp) -> Self {
        Self::Budget(reason)
    }
}

#[derive(Default)]
pub struct Auto {
    task: Task,
    meet: Meet,
    dive: Dive,
    best_first: BestFirst,
    labels: Labels,
    bounds: Bounds,
    classes: Classes,
    /// The destination of `bounds` and `spent`.
    destination: Option<NodeId>,
    /// The cost of the meetings since the bounds last grew.
    spent: u64,
}

impl Auto {
    /// Makes the next query start cold.
    pub fn forget(&mut self) {
        self.destination = None;
    }

    /// Whether any path leads from the source to the destination. Call this first.
    pub fn connects(&mut self, problem: &Problem, meter: &mut Meter) -> Result<bool, GaveUp> {
        if self.destination.replace(problem.destination) != Some(problem.destination) {
            self.bounds.forget();
            self.spent = 0;
        }
        let index = problem.graph.index();
        if let Some(known) = index.connects(problem.source, problem.destination) {
            return Ok(known);
        }
        self.bounds
            .learn_hops(index, problem.destination.0, meter)?;
        Ok(self.bounds.hops[problem.source.index()] != NO_HOPS)
    }

    /// The source must differ from the destination.
    pub fn search(&mut self, problem: &Problem, meter: &mut Meter) -> Found {
        let graph = problem.graph;
        self.task.set(problem);
        self.classes.clear();
        let sweep = sweep_cost(graph);
        let mut best = None;

        let missing = self
            .wanted(false)
            .filter(|&lane| !self.bounds.knows(lane))
            .count()
            + usize::from(self.bounds.hops.is_empty());
        let price = missing as u64 * sweep;
        if self.spent < price {
            let start = meter.work.eligibility_tests;
            let end = self.meet.search(
                graph,
                &mut self.task,
                &mut best,
                meter,
                start + price - self.spent,
            );
            self.spent += meter.work.eligibility_tests - start + MEET_OVERHEAD;
            match end {
                Ok(()) => return Ok(best),
                Err(Stop::Budget(reason)) => return Err(reason),
                Err(Stop::Allowance) => {}
            }
        }
        if missing > 0 {
            self.spent = 0;
        }
        if self.task.objective.is_none() {
            self.learn(graph, false, meter)?;
            let start = meter.work.eligibility_tests;
            match self.dive.search(
                &mut self.labels,
                graph,
                &self.task,
                &self.bounds,
                meter,
                start + sweep,
            ) {
                Ok(path) => return Ok(path),
                Err(Stop::Budget(reason)) => return Err(reason),
                Err(Stop::Allowance) => {}
            }
        }
        self.learn(graph, true, meter)?;
        let better = self.best_first.search(
            &mut self.labels,
            graph,
            &self.task,
            &self.bounds,
            Avoid::default(),
            meter,
        )?;
        Ok(better.or(best))
    }

    fn wanted(&self, blend: bool) -> impl Iterator<Item = usize> {
        wanted(&self.task, blend)
    }

    fn learn(&mut self, graph: &Graph, blend: bool, meter: &mut Meter) -> Result<(), GaveUp> {
        self.bounds.learn(
            graph.index(),
            self.task.destination,
            wanted(&self.task, blend),
            meter,
        )
    }
}

/// The lanes whose bounds could prune.
fn wanted(task: &Task, blend: bool) -> impl Iterator<Item = usize> {
    (0..task.limits.len())
        .filter(move |&lane| task.masks[lane] != 0 || blend && task.limits[lane] != NO_LIMIT)
}

/// About how many eligibility tests take as long as one sweep.
fn sweep_cost(graph: &Graph) -> u64 {
    let arcs = graph.index().forward();
    arcs.arc_count().min(8 * arcs.node_count()) as u64
}
