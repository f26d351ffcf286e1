//! Reading and writing a run folder.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::ops::Deref;
use std::path::{Component, Path, PathBuf};

use super::{Manifest, Record, StoreError};
use crate::files::{self, FileError};
use crate::plan::UnitId;

const MANIFEST: &str = "manifest.json";
const RECORDS: &str = "records";
const LOCK: &str = ".mcsp-lock";
/// The checksum of each file that the last report wrote, by its path in the folder.
const LEDGER: &str = ".mcsp-outputs.json";
/// What a run would write over.
const OURS: [&str; 7] = [
    MANIFEST,
    "report.html",
    "README.md",
    "claims.csv",
    "speed.csv",
    "tables",
    "figures",
];

/// A run folder, for reading.
#[derive(Debug)]
pub(crate) struct Folder {
    path: PathBuf,
}

impl Folder {
    pub(crate) fn new(path: &Path) -> Self {
        Self { path: path.into() }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn manifest(&self) -> Result<Manifest, StoreError> {
        let path = self.path.join(MANIFEST);
        let json = read(&path)?.ok_or_else(|| StoreError::NoManifest(self.path.clone()))?;
        super::refuse_newer(&json, &path)?;
        serde_json::from_slice(&json).map_err(|error| StoreError::DamagedManifest {
            path,
            cause: error.to_string(),
        })
    }

    /// The unit's record, unless it is missing, damaged, or from a build that `manifest`
    /// does not list.
    pub(crate) fn record(
        &self,
        unit: &UnitId,
        manifest: &Manifest,
    ) -> Result<Option<Record>, StoreError> {
        let path = self.record_path(unit);
        let Some(bytes) = read(&path)? else {
            return Ok(None);
        };
        Ok(Record::decode(&bytes, &path)?.filter(|record| {
            let mut builds = manifest.measured_by.iter().map(|by| &by.build.id);
            record.header.unit == *unit && builds.any(|id| *id == record.header.build)
        }))
    }

    pub(crate) fn has_file_for(&self, unit: &UnitId) -> bool {
        self.record_path(unit).exists()
    }

    fn record_path(&self, unit: &UnitId) -> PathBuf {
        self.path.join(RECORDS).join(format!("{unit}.gz"))
    }

    /// Takes the folder for writing, making it if need be. The operating system frees the lock
    /// however the program ends.
    pub(crate) fn lock(self) -> Result<LockedFolder, StoreError> {
        let path = self.path.join(LOCK);
        match self.manifest() {
            Ok(_) => {}
            Err(StoreError::NoManifest(_) | StoreError::DamagedManifest { .. })
                if path.exists() => {}
            Err(StoreError::NoManifest(_) | StoreError::DamagedManifest { .. }) => {
                let mut paths = OURS.iter().map(|name| self.path.join(name));
                // The lock file comes first, so if it has appeared, so has another run.
                if let Some(foreign) = paths.find(|other| other.exists() && !path.exists()) {
                    return Err(StoreError::Foreign(foreign));
                }
            }
            Err(error) => return Err(error),
        }
        let open = || File::options().create(true).append(true).open(&path);
        let lock = fs::create_dir_all(&self.path).and_then(|()| open());
        let lock = lock.map_err(FileError::on("write to", &self.path))?;
        match lock.try_lock() {
            Ok(()) => self.remove_partial_files(),
            Err(TryLockError::WouldBlock) => return Err(StoreError::Busy(self.path)),
            // Some cluster file systems have no locks. Whole-file writes still keep records sound.
            Err(TryLockError::Error(error)) => {
                let folder = self.path.display();
                notice!("notice: cannot lock {folder} ({error}); start no second run in it");
            }
        }
        Ok(LockedFolder {
            folder: self,
            _lock: lock,
        })
    }

    /// Clears what a killed run was writing.
    fn remove_partial_files(&self) {
        let folders = ["", RECORDS, "tables", "figures"].map(|name| self.path.join(name));
        for entry in folders.iter().flat_map(fs::read_dir).flatten().flatten() {
            if entry
                .file_name()
                .to_string_lossy()
                .starts_with(files::PARTIAL_PREFIX)
            {
                // One that stays does no harm: nothing reads it.
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

fn read(path: &Path) -> Result<Option<Vec<u8>>, FileError> {
    match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        result => result.map(Some).map_err(FileError::on("read", path)),
    }
}

/// A run folder that no other run is writing to.
#[derive(Debug)]
pub(crate) struct LockedFolder {
    folder: Folder,
    _lock: File,
}

impl Deref for LockedFolder {
    type Target = Folder;
    fn deref(&self) -> &Folder {
        &self.folder
    }
}

impl LockedFolder {
    pub(crate) fn write_manifest(&self, manifest: &Manifest) -> Result<(), FileError> {
        self.write_json(MANIFEST, manifest)
    }

    pub(crate) fn write_record(&self, record: &Record) -> Result<(), FileError> {
        let path = self.record_path(&record.header.unit);
        files::write_atomically(
            &path,
            &record.encode().map_err(FileError::on("write", &path))?,
        )
    }

    /// Writes a report's files. With `prune`, it also removes those of an earlier report that
    /// nobody has changed since, as they would pass for results of this run. Returns how many.
    pub(crate) fn write_outputs(
        &self,
        outputs: &BTreeMap<String, Vec<u8>>,
        prune: bool,
    ) -> Result<usize, FileError> {
        let ledger = read(&self.path.join(LEDGER))?.unwrap_or_default();
        let mut ledger: BTreeMap<String, String> =
            serde_json::from_slice(&ledger).unwrap_or_default();
        let mut removed = 0;
        for (name, checksum) in ledger.clone() {
            let mut steps = Path::new(&name).components();
            let inside = steps.all(|step| matches!(step, Component::Normal(_)));
            if prune && inside && !outputs.contains_key(&name) {
                let path = self.path.join(&name);
                if files::file_checksum(&path).is_ok_and(|now| now == checksum) {
                    fs::remove_file(&path).map_err(FileError::on("remove", &path))?;
                    removed += 1;
                }
                ledger.remove(&name);
            }
        }
        ledger.extend(
            outputs
                .iter()
                .map(|(name, bytes)| (name.clone(), files::checksum(bytes))),
        );
        self.write_json(LEDGER, &ledger)?;
        for (name, bytes) in outputs {
            files::write_atomically(&self.path.join(name), bytes)?;
        }
        Ok(removed)
    }

    fn write_json(&self, name: &str, value: &impl serde::Serialize) -> Result<(), FileError> {
        let path = self.path.join(name);
        let json = serde_json::to_string_pretty(value).map_err(io::Error::from);
        let json = json.map_err(FileError::on("write", &path))? + "\n";
        files::write_atomically(&path, json.as_bytes())
    }
}
