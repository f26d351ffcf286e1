//! Random link weights.
