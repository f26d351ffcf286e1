//! The algorithms, their names and what each supports.

use std::{fmt, str::FromStr};

/// An exact search algorithm. All give equally good paths; they differ in speed and in options.
///
/// | | Fewest hops | Least total of a metric | K best paths |
/// |---|---|---|---|
/// | `Auto` | yes | yes | yes |
/// | `Ida` | yes | no | no |
/// | `AStarPrune` | yes | no | yes |
/// | `Samcra` | yes | yes | no |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest. It computes only as much look-ahead as the query needs.
    #[default]
    Auto,
    /// `IDA*_MCSP` (Li, Harms and Holte): iterative deepening on hops, in linear space.
    Ida,
    /// `A*Prune` (Liu and Ramakrishnan): best-first over loop-free partial paths.
    AStarPrune,
    /// SAMCRA (Van Mieghem and Kuipers): best-first over non-dominated partial paths.
    Samcra,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &'static [Self] = &[Self::Auto, Self::Ida, Self::AStarPrune, Self::Samcra];

    /// The name in commands, configs and records.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Ida => "ida",
            Self::AStarPrune => "astar-prune",
            Self::Samcra => "samcra",
        }
    }

    /// The name in print.
    pub const fn title(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Ida => "IDA*_MCSP",
            Self::AStarPrune => "A*Prune",
            Self::Samcra => "SAMCRA",
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Algorithm {
    type Err = UnknownAlgorithm;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let known = Self::ALL.iter().find(|known| known.name() == name);
        known
            .copied()
            .ok_or_else(|| UnknownAlgorithm(name.to_owned()))
    }
}

/// A name that belongs to no [`Algorithm`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown algorithm `{}`; choose one of {}", .0, all_names())]
pub struct UnknownAlgorithm(String);

fn all_names() -> String {
    let names: Vec<_> = Algorithm::ALL.iter().map(|known| known.name()).collect();
    names.join(", ")
}
