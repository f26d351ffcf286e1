//! Exact multi-constraint shortest paths.

mod decimal;
mod ids;

pub use decimal::{Decimal, DecimalError};
pub use ids::{LinkId, NodeId};

/// A link's weight, a path's total or a limit, as a whole number of the metric's unit.
pub type Weight = u64;
