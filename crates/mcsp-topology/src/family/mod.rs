//! Topology families and their registry.

/// The families that configs and commands can name.
#[derive(Debug)]
pub struct Registry;

impl Registry {
    /// The families of this crate.
    pub fn builtin() -> Self {
        Self
    }
}
