//! A record: a gzip file of one JSON header line, then a line per query.
//! Gzip's checksum and length expose a file that was cut or changed.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};

use super::{FORMAT_VERSION, Row, StoreError};
use crate::plan::UnitId;

/// What one α's table row counts in one replicate.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    /// How many pairs have each length difference.
    pub differences: Vec<u64>,
    pub infeasible: u64,
    pub unreachable: u64,
    pub gave_up: u64,
    /// The percentage of the connected and decided pairs that are counted. Destinations weigh
    /// by their possible sources, since hard ones draw more before enough are feasible.
    /// It is unknown at an α whose pairs another α screened.
    pub feasible_percent: Option<f64>,
}

impl Tally {
    pub(crate) fn counted(&self) -> u64 {
        self.differences.iter().sum()
    }

    pub(crate) fn count(&mut self, difference: usize, pairs: u64) {
        if self.differences.len() <= difference {
            self.differences.resize(difference + 1, 0);
        }
        self.differences[difference] += pairs;
    }

    /// Adds the counts of `other`, and leaves `feasible_percent` to the caller.
    pub(crate) fn add(&mut self, other: &Self) {
        for (difference, &pairs) in other.differences.iter().enumerate() {
            self.count(difference, pairs);
        }
        self.infeasible += other.infeasible;
        self.unreachable += other.unreachable;
        self.gave_up += other.gave_up;
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Header {
    pub unit: UnitId,
    /// The id of the build that measured the unit.
    pub build: String,
    pub cpu: String,
    pub nodes: u32,
    pub links: usize,
    pub metrics: Vec<String>,
    pub algorithms: usize,
    /// One per α.
    pub tallies: Vec<Tally>,
    /// The names of the nodes in the rows, where they are not the nodes' numbers.
    pub names: BTreeMap<u32, String>,
}

impl Header {
    pub(crate) fn name(&self, node: u32) -> Cow<'_, str> {
        self.names
            .get(&node)
            .map_or_else(|| node.to_string().into(), Into::into)
    }
}

#[derive(Serialize, Deserialize)]
struct Versioned<H> {
    format_version: u32,
    #[serde(rename = "header")]
    content: H,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Record {
    pub header: Header,
    pub rows: Vec<Row>,
}

impl Record {
    pub(super) fn encode(&self) -> io::Result<Vec<u8>> {
        let mut text = serde_json::to_vec(&Versioned {
            format_version: FORMAT_VERSION,
            content: &self.header,
        })?;
        text.push(b'\n');
        for row in &self.rows {
            row.write(&mut text);
        }
        let mut encoder = GzEncoder::new(Vec::new(), Compression::new(2));
        encoder.write_all(&text)?;
        encoder.finish()
    }

    /// The record in `bytes`, or `None` if they are damaged.
    pub(super) fn decode(bytes: &[u8], path: &Path) -> Result<Option<Self>, StoreError> {
        let mut text = Vec::new();
        if GzDecoder::new(bytes).read_to_end(&mut text).is_err() {
            return Ok(None);
        }
        let end = text.iter().position(|&byte| byte == b'\n');
        let (header, rows) = text.split_at(end.map_or(text.len(), |end| end + 1));
        super::refuse_newer(header, path)?;
        Ok(Self::parse(header, rows))
    }

    fn parse(header: &[u8], mut text: &[u8]) -> Option<Self> {
        let header = serde_json::from_slice::<Versioned<Header>>(header)
            .ok()?
            .content;
        let mut rows = Vec::new();
        while !text.is_empty() {
            let row = Row::read(&mut text, header.algorithms);
            rows.push(row.filter(|row| row.alpha < header.tallies.len())?);
        }
        Some(Self { header, rows })
    }
}
