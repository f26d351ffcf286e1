//! The formats and their names.

use std::fmt;
use std::str::FromStr;

/// A file format that networks are read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// CSV, TSV, or a plain list of links.
    EdgeList,
    /// `GraphML`.
    GraphMl,
    /// The Graph Modelling Language.
    Gml,
    /// The node-link JSON of networkx.
    Json,
    /// A folder with Rocketfuel's `weights.intra` and `latencies.intra`.
    Rocketfuel,
    /// A Rocketfuel router map.
    Cch,
    /// A REPETITA `.graph` file.
    Repetita,
    /// The output of the Inet generator.
    Inet,
    /// The output of the BRITE generator.
    Brite,
    /// A `.gr` file of the 9th DIMACS Challenge.
    Dimacs,
}

/// Each format's own name comes before its other names.
const NAMES: [(&str, Format); 14] = [
    ("csv", Format::EdgeList),
    ("tsv", Format::EdgeList),
    ("edge-list", Format::EdgeList),
    ("graphml", Format::GraphMl),
    ("gml", Format::Gml),
    ("json", Format::Json),
    ("node-link", Format::Json),
    ("rocketfuel", Format::Rocketfuel),
    ("cch", Format::Cch),
    ("repetita", Format::Repetita),
    ("inet", Format::Inet),
    ("brite", Format::Brite),
    ("dimacs", Format::Dimacs),
    ("gr", Format::Dimacs),
];

/// The text names no [`Format`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected one of {}", NAMES.map(|(name, _)| name).join(", "))]
#[non_exhaustive]
pub struct UnknownFormat;

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(text: &str) -> Result<Self, UnknownFormat> {
        let found = NAMES
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
        found.map(|&(_, format)| format).ok_or(UnknownFormat)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found = NAMES.iter().find(|(_, format)| format == self);
        formatter.pad(found.ok_or(fmt::Error)?.0)
    }
}
