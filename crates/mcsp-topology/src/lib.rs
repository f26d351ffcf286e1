//! Networks for routing studies.

pub mod family;
pub mod weight_model;
