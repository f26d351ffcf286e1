//! The run folder: a manifest, one record per finished unit, and what is drawn from them.

mod folder;
mod manifest;
pub(crate) mod merge;
mod provenance;
mod record;
mod row;

use std::path::PathBuf;

pub(crate) use folder::{Folder, LockedFolder};
pub(crate) use manifest::{Manifest, Shard};
pub(crate) use provenance::Provenance;
pub(crate) use record::{Header, Record, Tally};
pub(crate) use row::{Row, Search, Status};

use crate::files::FileError;

/// The version of manifests and records. Raise it when an older program would misread them,
/// and keep reading every earlier one.
const FORMAT_VERSION: u32 = 1;

#[derive(Debug, thiserror::Error)]
pub(crate) enum StoreError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(
        "{} has format version {version}, and this mcsp reads up to {FORMAT_VERSION}; \
         install a newer mcsp",
        path.display()
    )]
    Newer { path: PathBuf, version: u32 },
    #[error("{} is not a run folder: it has no manifest.json", .0.display())]
    NoManifest(PathBuf),
    #[error("{} is damaged: {cause}; `mcsp run` writes it again", path.display())]
    DamagedManifest { path: PathBuf, cause: String },
    #[error("{} was not written by mcsp and is in the way; choose another --out", .0.display())]
    Foreign(PathBuf),
    #[error("another mcsp is writing to {}; wait for it, or choose another --out", .0.display())]
    Busy(PathBuf),
    #[error("{} and {} are not shards of one run: {difference}", first.display(), other.display())]
    Unrelated {
        first: PathBuf,
        other: PathBuf,
        difference: String,
    },
}

/// Refuses JSON from a later format. Anything else is left for its parser to judge.
fn refuse_newer(json: &[u8], path: &std::path::Path) -> Result<(), StoreError> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        format_version: u32,
    }
    match serde_json::from_slice(json) {
        Ok(Versioned {
            format_version: version,
        }) if version > FORMAT_VERSION => Err(StoreError::Newer {
            path: path.into(),
            version,
        }),
        _ => Ok(()),
    }
}
