//! `mcsp families`: the families and their parameters, from the declarations that validate them.

use std::io::{self, Write};

use anyhow::Result;
use mcsp_topology::family::{Family, Parameter, Registry};

use super::Exit;

/// List the topology families, with their parameters, ranges and defaults
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  mcsp families
  mcsp families waxman")]
pub(super) struct Args {
    /// Show only this family
    family: Option<String>,
}

pub(super) fn run(args: &Args, registry: &Registry) -> Result<Exit> {
    let families = match &args.family {
        Some(name) => vec![registry.family(name)?],
        None => registry.iter().collect(),
    };
    let mut out = io::stdout().lock();
    for (index, family) in families.into_iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        describe(family, &mut out)?;
    }
    Ok(Exit::Done)
}

fn describe(family: &Family, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}: {}", family.name(), family.summary())?;
    let names = family.parameters().iter().map(Parameter::name);
    let width = names.map(str::len).max().unwrap_or(0);
    for parameter in family.parameters() {
        let (name, help, range) = (parameter.name(), parameter.help(), parameter.range());
        let usage = match (parameter.replaces(), parameter.default()) {
            (Some(other), _) => format!("in place of {other}"),
            (None, Some(default)) => format!("default {default}"),
            (None, None) => "required".to_owned(),
        };
        writeln!(out, "  {name:width$}  {help} ({range}; {usage})")?;
    }
    Ok(())
}
