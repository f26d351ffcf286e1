//! Networks for routing studies.

pub mod family;
mod network;
pub mod weight_model;

pub use mcsp_solver::NodeId;
pub use network::{Network, Value};
