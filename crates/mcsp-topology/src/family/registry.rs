//! The set of families that configs and commands can name.

use super::error::hint;
use super::{Family, FamilyError, builtin};

/// Families by name.
#[derive(Clone, Debug)]
pub struct Registry {
    families: Vec<Family>,
}

impl Registry {
    /// The families of this crate.
    pub fn builtin() -> Self {
        let mut registry = Self {
            families: Vec::new(),
        };
        for family in builtin::families() {
            registry.register(family);
        }
        registry
    }

    /// Adds a family.
    ///
    /// # Panics
    /// If its name is taken. Results published under a name must mean one model.
    pub fn register(&mut self, family: Family) {
        let name = family.name();
        assert!(self.family(name).is_err(), "two families are named {name}");
        self.families.push(family);
    }

    /// The family called `name`.
    ///
    /// # Errors
    /// If there is none. The error suggests a name.
    pub fn family(&self, name: &str) -> Result<&Family, FamilyError> {
        let found = self.iter().find(|family| family.name() == name);
        found.ok_or_else(|| FamilyError::UnknownFamily {
            name: name.to_owned(),
            hint: hint(name, &self.iter().map(Family::name).collect::<Vec<_>>()),
        })
    }

    /// The families, in the order they were added.
    pub fn iter(&self) -> impl Iterator<Item = &Family> {
        self.families.iter()
    }
}
