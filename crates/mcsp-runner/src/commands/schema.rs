//! `mcsp schema`: the JSON Schema of configs.

use std::io::{self, Write};

use mcsp_topology::family::Registry;

use super::Exit;

/// Print the JSON Schema that editors check configs with
///
/// An editor finds it through a config's first line: #:schema ./mcsp.schema.json
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  mcsp schema > mcsp.schema.json")]
pub(super) struct Args {}

pub(super) fn run(registry: &Registry) -> anyhow::Result<Exit> {
    io::stdout().write_all(crate::config::schema(registry).as_bytes())?;
    Ok(Exit::Done)
}
