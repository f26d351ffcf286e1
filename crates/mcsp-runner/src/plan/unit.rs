//! A unit: one replicate of one case. It is measured, stored and resumed as a whole.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use mcsp_topology::family::{FamilyError, Generator};
use mcsp_topology::format::{Format, ReadOptions};
use mcsp_topology::weight_model::WeightModel;
use mcsp_topology::{MetricOptions, Missing};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use serde_json::json;
use sha2::{Digest, Sha256};

use super::Case;
use super::sweep::{Model, Setting};
use crate::config::Method;
use crate::files;

/// A hash of everything in the config and the input files that a unit's record depends on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct UnitId(String);

/// An id names a file, so one from a manifest must not be a path.
impl TryFrom<String> for UnitId {
    type Error = &'static str;
    fn try_from(text: String) -> Result<Self, Self::Error> {
        let plain = text.bytes().all(|byte| byte.is_ascii_hexdigit());
        plain
            .then_some(Self(text))
            .ok_or("a unit's id must be hexadecimal")
    }
}

impl fmt::Display for UnitId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// Where a unit's network comes from.
#[derive(Debug)]
pub(crate) enum Origin {
    Family {
        /// The family's name and parameters.
        identity: String,
        generator: Generator,
    },
    Files(Files),
}

impl Origin {
    /// How many of the network's own metrics are limited.
    pub(super) fn metric_count(&self) -> usize {
        match self {
            Self::Family { .. } => 0,
            Self::Files(files) => files.metrics.len(),
        }
    }

    /// How many links the network has, or is expected to have.
    pub(crate) fn links(&self) -> u64 {
        match self {
            Self::Family { generator, .. } => generator.links(),
            Self::Files(files) => files.links,
        }
    }

    /// Refuses a family's network that cannot fit in memory with its weights and its graph.
    pub(super) fn check_memory(&self, metrics: usize) -> Result<(), FamilyError> {
        match self {
            Self::Family { generator, .. } => {
                let bytes_per_link = 40 + 40 * metrics as u64;
                generator.check_memory(generator.links().saturating_mul(bytes_per_link))
            }
            Self::Files(_) => Ok(()),
        }
    }
}

/// A network in files, and how to read it.
#[derive(Debug)]
pub(crate) struct Files {
    /// Seeds the random draws. Unlike the name in results, it does not depend on other files.
    pub stem: String,
    pub paths: Vec<PathBuf>,
    pub format: Option<Format>,
    pub directed: bool,
    pub missing: Missing,
    pub metrics: Vec<String>,
    /// Every file that reading `paths` opens, with its SHA-256 when the plan was made.
    pub checksums: Vec<(PathBuf, String)>,
    pub links: u64,
}

impl Files {
    pub(crate) fn read_options(&self) -> ReadOptions {
        ReadOptions::default()
            .format(self.format)
            .directed(self.directed)
    }

    pub(crate) fn metric_options(&self) -> MetricOptions {
        MetricOptions::default().missing(self.missing)
    }

    fn content(&self) -> String {
        let checksums: Vec<&String> = self.checksums.iter().map(|file| &file.1).collect();
        let options = (self.format, self.directed, self.missing, &self.metrics);
        format!("{checksums:?} {options:?}")
    }
}

/// What random numbers are drawn for. Each use has its own stream, so that a sweep over the
/// weights keeps the links and the destinations.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stream {
    Links,
    Weights,
    Destinations,
    Sources { destination: u32 },
}

#[derive(Clone, Debug)]
pub(crate) struct Unit {
    pub id: UnitId,
    pub study: String,
    /// Names the unit in messages.
    pub title: String,
    pub origin: Arc<Origin>,
    pub weights: Option<WeightModel>,
    pub method: Arc<Method>,
    /// The seed, the network and the replicate: never a place in a list, a thread or a shard.
    key: [u8; 32],
}

impl Unit {
    pub(super) fn new(
        seed: u64,
        case: &Case,
        replicate: u32,
        origin: &Arc<Origin>,
        weights: &Setting<Model>,
        method: &Arc<Method>,
    ) -> Self {
        let (identity, content) = match &**origin {
            Origin::Family { identity, .. } => (identity, String::new()),
            Origin::Files(files) => (&files.stem, files.content()),
        };
        let key = json!([seed, identity, replicate]).to_string();
        let inputs = json!([key, content, weights.parameters, **method]).to_string();
        let nodes = case
            .parameters
            .get("nodes")
            .map(|nodes| format!(", {nodes} nodes"));
        Self {
            id: UnitId(files::checksum(inputs.as_bytes())[..24].into()),
            study: case.study.clone(),
            title: format!(
                "{}{}, replicate {replicate}",
                case.topology(),
                nodes.unwrap_or_default()
            ),
            origin: origin.clone(),
            weights: weights.value.0.clone(),
            method: method.clone(),
            key: Sha256::digest(key).into(),
        }
    }

    pub(crate) fn random(&self, stream: Stream) -> ChaCha8Rng {
        let mut random = ChaCha8Rng::from_seed(self.key);
        random.set_stream(match stream {
            Stream::Links => 0,
            Stream::Weights => 1,
            Stream::Destinations => 2,
            Stream::Sources { destination } => 1 << 32 | u64::from(destination),
        });
        random
    }
}
