//! The plan: a config expanded into cases, and each case into independent units.

mod networks;
mod paths;
mod sweep;
mod unit;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use mcsp_topology::family::Registry;
use serde::{Deserialize, Serialize};

use crate::config::{Config, Fault, Key, Number, Reference, Source, Study};
pub(crate) use unit::{Files, Origin, Stream, Unit, UnitId};

/// More than this is a slip in a sweep: the manifest alone would take tens of megabytes.
const MAX_UNITS: usize = 1_000_000;

/// All that reports need to know of a config's expansion. The manifest stores it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub cases: Vec<Case>,
    /// Why a study has no cases, by its name.
    pub skipped: BTreeMap<String, String>,
    /// The SHA-256 of every file that was read, by its name.
    pub inputs: BTreeMap<String, String>,
    /// How files were read, where that needs telling.
    pub notices: BTreeSet<String>,
    /// The values to compare with, by table id.
    pub references: BTreeMap<String, Reference>,
}

impl Plan {
    pub(crate) fn cases_of<'a>(&'a self, study: &'a str) -> impl Iterator<Item = &'a Case> {
        self.cases.iter().filter(move |case| case.study == study)
    }
}

/// One network under one setting of a study's swept parameters. Each replicate is a unit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Case {
    pub study: String,
    /// The family's label, or the file's name.
    pub network: String,
    /// The parameters of the family and the weights. There is always `nodes`.
    pub parameters: BTreeMap<String, Number>,
    /// The parameters that take several values in the study.
    pub swept: Vec<String>,
    pub units: Vec<UnitId>,
}

impl Case {
    /// The `topology` column: with the node count, it tells the case from others.
    pub(crate) fn topology(&self) -> String {
        let settings: Vec<String> = (self.swept.iter())
            .filter(|name| *name != "nodes")
            .filter_map(|name| Some(format!("{name}={}", self.parameters.get(name)?)))
            .collect();
        if settings.is_empty() {
            self.network.clone()
        } else {
            format!("{} ({})", self.network, settings.join(", "))
        }
    }
}

/// Expands `config`. Every file is read and every parameter checked, so that no bad input
/// waits to be found hours into a run.
pub(crate) fn expand(
    config: &Config,
    source: &Source,
    registry: &Registry,
) -> Result<(Plan, Vec<Unit>), Fault> {
    let mut plan = Plan::default();
    let mut units = Vec::new();
    let mut finder = networks::Finder::new(source, registry);
    for (index, study) in config.studies.iter().enumerate() {
        let key = Key::new("study").at(index);
        let weights = sweep::weight_models(study, &key)?;
        let networks = match finder.networks(study, &key)? {
            Ok(networks) => networks,
            Err(reason) => {
                plan.skipped.insert(study.name.clone(), reason);
                continue;
            }
        };
        let cases = networks.len().saturating_mul(weights.len());
        if cases.saturating_mul(study.replicates.get() as usize) > MAX_UNITS - units.len() {
            return Err(key.fault(format!(
                "the config asks for over {MAX_UNITS} units; sweep less or use fewer replicates"
            )));
        }
        let method = Arc::new(study.method());
        for network in &networks {
            for weights in &weights {
                let metrics = network.value.origin.metric_count() + weights.value.metric_count();
                check_alphas(study, metrics, &key)?;
                let fits = network.value.origin.check_memory(metrics);
                fits.map_err(|error| key.then("topology").fault(error))?;
                let mut case = Case {
                    study: study.name.clone(),
                    network: network.value.name.clone(),
                    parameters: network.parameters.clone(),
                    swept: [&network.swept[..], &weights.swept].concat(),
                    units: Vec::new(),
                };
                case.parameters.extend(weights.parameters.clone());
                for replicate in 1..=study.replicates.get() {
                    let origin = &network.value.origin;
                    let unit = Unit::new(config.seed, &case, replicate, origin, weights, &method);
                    case.units.push(unit.id.clone());
                    units.push(unit);
                }
                plan.cases.push(case);
            }
        }
    }
    (plan.inputs, plan.notices) = (finder.inputs, finder.notices);
    for (index, table) in config.tables.iter().enumerate() {
        let key = Key::new("table").at(index);
        check_rows_differ(&plan, &table.studies, &key)?;
        if let Some(name) = &table.reference {
            let (reference, checksum) = Reference::read(source, name, &key.then("reference"))?;
            plan.inputs.insert(name.clone(), checksum);
            plan.references.insert(table.id.clone(), reference);
        }
    }
    Ok((plan, units))
}

fn check_alphas(study: &Study, metrics: usize, key: &Key) -> Result<(), Fault> {
    let fits = |factors: usize| factors == 1 || factors == metrics;
    match study.alphas.iter().position(|alpha| !fits(alpha.0.len())) {
        Some(index) => Err(key.then("alphas").at(index).fault(format!(
            "α = {} does not fit the {metrics} metrics of study `{}`; \
             give one factor, or one per metric",
            study.alphas[index], study.name
        ))),
        None => Ok(()),
    }
}

fn check_rows_differ(plan: &Plan, studies: &[String], key: &Key) -> Result<(), Fault> {
    let mut rows = BTreeMap::new();
    for case in studies.iter().flat_map(|study| plan.cases_of(study)) {
        let row = (case.topology(), case.parameters.get("nodes"));
        if let Some(other) = rows.insert(row, &case.study) {
            return Err(key.then("studies").fault(format!(
                "`{other}` and `{}` both give a row `{}`; give one of them another `label`",
                case.study,
                case.topology()
            )));
        }
    }
    Ok(())
}
