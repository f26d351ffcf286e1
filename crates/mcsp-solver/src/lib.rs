//! Exact multi-constraint shortest paths.
