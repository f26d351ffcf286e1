//! The networks that a study's `topology` stands for.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use mcsp_topology::family::Registry;
use mcsp_topology::format;
use serde::Deserialize;

use super::paths::{matches, relative, stem};
use super::sweep::{self, Setting};
use super::{Files, Origin};
use crate::config::{Fault, Key, Number, OneOrMany, Source, Study, Topology, distinct, unknown};
use crate::{dataset, files};

const FILE_OPTIONS: [&str; 5] = ["metrics", "format", "directed", "join", "missing"];

#[derive(Debug)]
pub(super) struct Named {
    pub name: String,
    pub origin: Arc<Origin>,
}

/// The networks of a study, or why they are not on this machine.
type Found = Result<Vec<Setting<Named>>, String>;

pub(super) struct Finder<'a> {
    source: &'a Source,
    registry: &'a Registry,
    /// The checksums of the files that were read, by their names.
    pub inputs: BTreeMap<String, String>,
    pub notices: BTreeSet<String>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(source: &'a Source, registry: &'a Registry) -> Self {
        Self {
            source,
            registry,
            inputs: BTreeMap::new(),
            notices: BTreeSet::new(),
        }
    }

    pub(super) fn networks(&mut self, study: &Study, key: &Key) -> Result<Found, Fault> {
        let key = key.then("topology");
        let topology = &study.topology;
        if let (None, Some(name)) = (&topology.family, topology.parameters.keys().next()) {
            let known = ["family", "files", "dataset"]
                .into_iter()
                .chain(FILE_OPTIONS);
            return Err(key.then(name).fault(unknown("key", name, known)));
        }
        match (&topology.family, &topology.files, &topology.dataset) {
            (Some(family), None, None) => self.family(study, family, &key).map(Ok),
            (None, Some(patterns), None) => self.files(study, patterns, &key).map(Ok),
            (None, None, Some(name)) => self.dataset(study, name, &key),
            _ => Err(key.fault("give exactly one of `family`, `files` and `dataset`")),
        }
    }

    fn family(&self, study: &Study, name: &str, key: &Key) -> Result<Vec<Setting<Named>>, Fault> {
        let topology = &study.topology;
        let family =
            (self.registry.family(name)).map_err(|error| key.then("family").fault(error))?;
        if let Some(option) = file_option(topology) {
            let advice = "this is for files; a family's metrics come from `weights`";
            return Err(key.then(option).fault(advice));
        }
        let names: Vec<&str> = topology.parameters.keys().map(String::as_str).collect();
        let mut lists = Vec::new();
        for (name, value) in &topology.parameters {
            let key = key.then(name);
            let values =
                OneOrMany::<Number>::deserialize(value).map_err(|error| key.fault(error))?;
            distinct(&values, &key)?;
            lists.push(values.0);
        }
        let (mut settings, mut shapes) = (Vec::new(), BTreeSet::new());
        for values in sweep::combinations(&lists, key)? {
            let given: Vec<_> = names
                .iter()
                .zip(values)
                .map(|(&name, value)| (name, value.0))
                .collect();
            let generator = family.configure(&given).map_err(|error| {
                let key = error
                    .parameter()
                    .map_or_else(|| key.clone(), |name| key.then(name));
                key.fault(&error)
            })?;
            let resolved = generator.values().into_iter();
            let parameters: BTreeMap<String, Number> = resolved
                .map(|(name, value)| (name.into(), Number(value)))
                .collect();
            let mut shape = parameters.clone();
            shape.insert("nodes".into(), generator.nodes().into());
            if !shapes.insert(shape) {
                let nodes = generator.nodes();
                let advice = format!("two sizes round to the same {nodes} nodes; remove one");
                return Err(key.then("nodes").fault(advice));
            }
            let identity = serde_json::json!([family.name(), parameters]).to_string();
            settings.push(Setting {
                value: Named {
                    name: study.label.as_ref().unwrap_or(&study.name).clone(),
                    origin: Arc::new(Origin::Family {
                        identity,
                        generator,
                    }),
                },
                parameters,
                swept: Vec::new(),
            });
        }
        sweep::mark_swept(&mut settings, &names);
        Ok(settings)
    }

    fn dataset(&mut self, study: &Study, name: &str, key: &Key) -> Result<Found, Fault> {
        let at = key.then("dataset");
        let known = dataset::names();
        let unknown = || at.fault(unknown("data set", name, known.iter().map(String::as_str)));
        let dataset = dataset::named(name).ok_or_else(unknown)?;
        let mut settings = Vec::new();
        for network in dataset.networks() {
            let Some(folder) = dataset.locate(network).map_err(|error| at.caused(&error))? else {
                return Ok(Err(dataset.how_to_get()));
            };
            let root = folder.ancestors().nth(2).unwrap_or(&folder).to_owned();
            settings.push(self.read(study, network, vec![folder], &root, key)?);
        }
        Ok(Ok(settings))
    }

    fn files(
        &mut self,
        study: &Study,
        patterns: &[String],
        key: &Key,
    ) -> Result<Vec<Setting<Named>>, Fault> {
        let folder = self.source.folder();
        let mut paths = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            for path in matches(folder, pattern, &key.then("files").at(index))? {
                if !paths.contains(&path) {
                    paths.push(path);
                }
            }
        }
        if study.topology.join == Some(true) {
            return Ok(vec![self.read(
                study,
                &stem(&paths[0]),
                paths,
                folder,
                key,
            )?]);
        }
        let stems: Vec<String> = paths.iter().map(|path| stem(path)).collect();
        let networks = paths.into_iter().zip(&stems).map(|(path, stem)| {
            let shared = stems.iter().filter(|other| *other == stem).count() > 1;
            let name = if shared {
                relative(&path, folder)
            } else {
                stem.clone()
            };
            self.read(study, &name, vec![path], folder, key)
        });
        networks.collect()
    }

    /// Reads a network once, to check it and to learn its size, metrics and checksums.
    fn read(
        &mut self,
        study: &Study,
        name: &str,
        paths: Vec<PathBuf>,
        root: &Path,
        key: &Key,
    ) -> Result<Setting<Named>, Fault> {
        let topology = &study.topology;
        let missing = topology.missing.as_ref().map(|value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned)
        });
        let mut files = Files {
            stem: stem(&paths[0]),
            paths,
            format: parse(topology.format.as_deref(), &key.then("format"))?,
            directed: topology.directed.unwrap_or(false),
            missing: parse(missing.as_deref(), &key.then("missing"))?.unwrap_or_default(),
            metrics: Vec::new(),
            checksums: Vec::new(),
            links: 0,
        };
        let loaded = format::read(&files.paths, &files.read_options());
        let loaded = loaded.map_err(|error| key.caused(&error))?;
        let network = &loaded.network;
        let mut notices = loaded.notices;
        files.metrics = match (&topology.metrics, &study.weights) {
            (Some(metrics), _) => metrics.to_vec(),
            (None, Some(_)) => Vec::new(),
            (None, None) => {
                let metrics = network.metric_names();
                if metrics.is_empty() {
                    return Err(key.fault(format!(
                        "{name} has no numeric link attribute; give the study `weights = {{}}`, \
                         or set `metrics = [\"delay\"]` to derive one from coordinates"
                    )));
                }
                if topology.dataset.is_none() {
                    let all = metrics.join(", ");
                    notices.push(format!(
                        "limiting every numeric attribute ({all}); `metrics` chooses"
                    ));
                }
                metrics.into_iter().map(Into::into).collect()
            }
        };
        distinct(&files.metrics, &key.then("metrics"))?;
        if !files.metrics.is_empty() {
            let metrics: Vec<&str> = files.metrics.iter().map(String::as_str).collect();
            let weighted = network
                .graph(&metrics, &files.metric_options())
                .map_err(|error| key.then("metrics").fault(format!("{name}: {error}")))?;
            notices.extend(weighted.notices);
        }
        for notice in notices {
            let notice = format!("{name}: {notice}");
            if self.notices.insert(notice.clone()) {
                notice!("notice: {notice}");
            }
        }
        for path in loaded.files {
            let checksum = files::file_checksum(&path).map_err(|error| key.caused(&error))?;
            self.inputs.insert(relative(&path, root), checksum.clone());
            files.checksums.push((path, checksum));
        }
        files.links = network.link_count() as u64;
        let named = Named {
            name: study
                .label
                .as_ref()
                .map_or_else(|| name.into(), |label| format!("{name} ({label})")),
            origin: Arc::new(Origin::Files(files)),
        };
        Ok(Setting::new(
            named,
            [("nodes", network.node_count().into())],
        ))
    }
}

fn file_option(topology: &Topology) -> Option<&'static str> {
    let given = [
        topology.metrics.is_some(),
        topology.format.is_some(),
        topology.directed.is_some(),
        topology.join.is_some(),
        topology.missing.is_some(),
    ];
    given
        .iter()
        .position(|&given| given)
        .map(|index| FILE_OPTIONS[index])
}

fn parse<T: FromStr<Err: std::fmt::Display>>(
    text: Option<&str>,
    key: &Key,
) -> Result<Option<T>, Fault> {
    text.map(str::parse)
        .transpose()
        .map_err(|error| key.fault(error))
}
