//! Networks for routing studies.

pub mod family;
pub mod format;
mod limits;
mod network;
#[doc(hidden)]
pub mod text;
pub mod weight_model;

pub use mcsp_solver::NodeId;
pub use network::{
    Metric, MetricError, MetricOptions, Missing, Network, NodeError, NodeFinder, Surface, Value,
    Weighted,
};
