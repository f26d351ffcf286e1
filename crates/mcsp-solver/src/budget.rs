//! When a search gives up.

use std::time::{Duration, Instant};

use crate::{GaveUp, Work};

/// What one query may spend before it ends as [`Outcome::GaveUp`](crate::Outcome::GaveUp).
///
/// By default only memory is capped, at [`Budget::DEFAULT_MEMORY`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Budget {
    work: u64,
    time: Option<Duration>,
    memory: u64,
    hops: u32,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            work: u64::MAX,
            time: None,
            memory: Self::DEFAULT_MEMORY,
            hops: u32::MAX,
        }
    }
}

impl Budget {
    /// The default cap on memory, in bytes: 1 GiB.
    pub const DEFAULT_MEMORY: u64 = 1 << 30;

    /// Gives up at the first expansion after this many eligibility tests, on any machine alike.
    pub const fn work(mut self, eligibility_tests: u64) -> Self {
        self.work = eligibility_tests;
        self
    }

    /// Gives up after this long. The clock is read every few thousand eligibility tests.
    pub const fn time(mut self, time: Duration) -> Self {
        self.time = Some(time);
        self
    }

    /// Gives up when partial paths fill this many bytes. Tables with a row per node come on top.
    pub const fn memory(mut self, bytes: u64) -> Self {
        self.memory = bytes;
        self
    }

    /// Gives up rather than return a path of more hops: the paper's `maxLength`.
    ///
    /// To make longer paths infeasible, use [`Query::max_hops`](crate::Query::max_hops).
    pub const fn hops(mut self, hops: u32) -> Self {
        self.hops = hops;
        self
    }
}

/// Eligibility tests between two readings of the clock.
const CLOCK_INTERVAL: u64 = 4096;

/// Counts the work of one query and holds it to a budget.
pub(crate) struct Meter {
    pub work: Work,
    budget: Budget,
    deadline: Option<Instant>,
    /// The count of tests beyond which the budget needs another look.
    checkpoint: u64,
}

impl Meter {
    #[inline]
    pub fn start(budget: Budget) -> Self {
        let deadline = budget
            .time
            .and_then(|time| Instant::now().checked_add(time));
        let checkpoint = budget.work.min(CLOCK_INTERVAL);
        Self {
            work: Work::default(),
            budget,
            deadline,
            checkpoint,
        }
    }

    /// Counts an expansion, unless work or time has run out.
    #[inline]
    pub fn expand(&mut self) -> Result<(), GaveUp> {
        if self.work.eligibility_tests > self.checkpoint {
            self.check()?;
        }
        self.work.expansions += 1;
        Ok(())
    }

    #[cold]
    fn check(&mut self) -> Result<(), GaveUp> {
        let tests = self.work.eligibility_tests;
        if tests > self.budget.work {
            return Err(GaveUp::Work);
        }
        if self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            return Err(GaveUp::Time);
        }
        self.checkpoint = self.budget.work.min(tests + CLOCK_INTERVAL);
        Ok(())
    }

    #[inline]
    pub fn tested(&mut self, arcs: usize) {
        self.work.eligibility_tests += arcs as u64;
    }

    /// Notes that `paths` partial paths are in memory.
    #[inline]
    pub fn hold(&mut self, paths: usize, bytes_each: usize) -> Result<(), GaveUp> {
        // Partial paths have 32-bit indices; this leaves room for one more expansion.
        const MOST_PATHS: u64 = 1 << 31;
        let paths = paths as u64;
        self.work.peak_paths = self.work.peak_paths.max(paths);
        if paths * bytes_each as u64 > self.budget.memory || paths >= MOST_PATHS {
            return Err(GaveUp::Memory);
        }
        Ok(())
    }

    /// Sets memory aside for the rest of the query.
    pub fn keep(&mut self, bytes: usize) -> Result<(), GaveUp> {
        self.budget.memory = self
            .budget
            .memory
            .checked_sub(bytes as u64)
            .ok_or(GaveUp::Memory)?;
        Ok(())
    }

    /// Asks to go on with paths of at least this many hops.
    #[inline]
    pub fn reach(&self, hops: u32) -> Result<(), GaveUp> {
        if hops > self.budget.hops {
            Err(GaveUp::Hops)
        } else {
            Ok(())
        }
    }
}
