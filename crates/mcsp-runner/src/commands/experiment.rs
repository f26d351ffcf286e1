//! The arguments that say which experiment is meant, shared by `run` and `slurm`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Result, bail};
use mcsp_topology::family::Registry;

use crate::config::{Config, Source, unknown};
use crate::plan::{self, Unit};
use crate::store::Manifest;
use crate::{analysis, dataset, files};

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(super) struct Args {
    /// A TOML file, or a built-in config: paper, paper-as-written, scaling, hardness or example
    #[arg(default_value = "mcsp.toml")]
    pub config: PathBuf,
    /// The folder for the results [default: results/NAME, after the config's name]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Measure only what this table, figure, claim or study needs; may be repeated
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    only: Vec<String>,
    /// Use this seed in place of the config's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Fetch the public data sets that the config needs and this machine lacks
    #[arg(long)]
    download: bool,
}

/// A config that has been checked and expanded.
pub(super) struct Experiment {
    pub manifest: Manifest,
    pub units: Vec<Unit>,
    pub out: PathBuf,
}

impl Args {
    pub(super) fn load(&self, registry: &Registry) -> Result<Experiment> {
        let source = Source::open(&self.config)?;
        let mut config = source.parse()?;
        config.seed = self.seed.unwrap_or(config.seed);
        let selected = self.selected(&config)?;
        if self.download {
            download(&config, &selected);
        }
        let locate = |fault| source.locate(&fault);
        let (plan, units) = plan::expand(&config, &source, registry).map_err(locate)?;
        analysis::check(&config, &plan).map_err(locate)?;

        let default = || PathBuf::from("results").join(files::slug(&config.name));
        let out = self.out.clone().unwrap_or_else(default);
        let mut words = vec![
            "mcsp".into(),
            "run".into(),
            self.config.display().to_string(),
        ];
        words.extend(self.options(config.seed));
        let manifest = Manifest::new(config, plan, selected, shell_line(&words)?);
        Ok(Experiment {
            manifest,
            units,
            out,
        })
    }

    /// The options that decide what is measured.
    pub(super) fn options(&self, seed: u64) -> Vec<String> {
        let only = self
            .only
            .iter()
            .flat_map(|id| ["--only".into(), id.clone()]);
        ["--seed".into(), seed.to_string()]
            .into_iter()
            .chain(only)
            .collect()
    }

    /// The studies that `--only` asks for, in the config's order.
    fn selected(&self, config: &Config) -> Result<Vec<String>> {
        let studies = config.studies.iter().map(|study| study.name.as_str());
        let mut wanted = Vec::new();
        for id in &self.only {
            match config.outputs().find(|output| output.id == id) {
                Some(output) => wanted.extend(output.studies),
                None if config.study(id).is_some() => wanted.push(id),
                None => {
                    let known = config.outputs().map(|output| output.id).chain(studies);
                    bail!("--only: {}", unknown("id", id, known));
                }
            }
        }
        let selected = studies.filter(|study| self.only.is_empty() || wanted.contains(study));
        Ok(selected.map(Into::into).collect())
    }
}

/// A failed download leaves the data missing, which the run then reports like any other lack.
fn download(config: &Config, selected: &[String]) {
    let studies = selected.iter().filter_map(|name| config.study(name));
    let names = studies.filter_map(|study| study.topology.dataset.as_deref());
    for name in names.collect::<BTreeSet<_>>() {
        if let Some(Err(error)) = dataset::named(name).map(|dataset| dataset.download()) {
            notice!("warning: {:#}", anyhow::Error::from(error));
        }
    }
}

pub(super) fn shell_line(words: &[String]) -> Result<String> {
    Ok(shlex::try_join(words.iter().map(String::as_str))?)
}
