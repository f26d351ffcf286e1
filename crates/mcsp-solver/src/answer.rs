//! What a search returns.

use std::fmt;

use crate::Path;

/// The outcome of one query and the work it took.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// How the search ended.
    pub outcome: Outcome,
    /// The work done.
    pub work: Work,
}

/// The best paths of one query, from [`Solver::k_best`](crate::Solver::k_best).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ranking {
    /// Feasible loop-free paths, best first. Paths over different parallel links are different.
    pub paths: Vec<Path>,
    /// Why there are fewer paths than were asked for, if so. [`Outcome::Infeasible`] means that no
    /// further path exists. After [`Outcome::GaveUp`] the paths found are still the best ones.
    pub shortfall: Option<Outcome>,
    /// The work done.
    pub work: Work,
}

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// A path within the limits that no other such path beats.
    Optimal(Path),
    /// Paths exist, and it is proved that each breaks a limit.
    Infeasible,
    /// No path leads from the source to the destination.
    Unreachable,
    /// The [`Budget`](crate::Budget) ran out, so nothing is proved.
    GaveUp(GaveUp),
}

impl Outcome {
    /// `optimal`, `infeasible`, `unreachable` or `gave-up`.
    pub const fn status(&self) -> &'static str {
        match self {
            Self::Optimal(_) => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unreachable => "unreachable",
            Self::GaveUp(_) => "gave-up",
        }
    }

    /// The path, if the outcome is optimal.
    pub const fn path(&self) -> Option<&Path> {
        match self {
            Self::Optimal(path) => Some(path),
            _ => None,
        }
    }
}

/// The part of the [`Budget`](crate::Budget) that ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GaveUp {
    /// The best path, if there is one, has more hops than the budget allows.
    Hops,
    /// Too many eligibility tests.
    Work,
    /// Too much time.
    Time,
    /// Too much memory for partial paths.
    Memory,
}

impl fmt::Display for GaveUp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Hops => "hop limit",
            Self::Work => "work limit",
            Self::Time => "time limit",
            Self::Memory => "memory limit",
        })
    }
}

/// Counts of the work in a search, the same on every machine.
///
/// They leave out the [`LookAhead`](crate::LookAhead). [`Algorithm::Auto`](crate::Algorithm::Auto)
/// finds its own bounds, and counts the nodes and arcs that it scans to do so.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Partial paths whose extensions were examined.
    pub expansions: u64,
    /// Extensions of a partial path by one arc that were tested against the limits.
    pub eligibility_tests: u64,
    /// Searches started from the source: one per depth bound in `IDA*_MCSP`.
    pub iterations: u64,
    /// The most partial paths in memory at once. A path's prefixes count, since they are stored.
    pub peak_paths: u64,
}
