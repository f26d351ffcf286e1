//! The arguments that name a network, shared by `solve` and `inspect`.

use std::path::PathBuf;

use mcsp_topology::format::{self, Format, Loaded, ReadOptions};

#[derive(Debug, clap::Args)]
pub(super) struct Input {
    /// The network: a file, a Rocketfuel folder, or one DIMACS file per metric
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Read this format, whatever the content suggests: csv, graphml, gml, json, rocketfuel, cch,
    /// repetita, inet, brite or dimacs
    #[arg(long, help_heading = "Network")]
    format: Option<Format>,

    /// Make every link lead only from its first node to its second
    #[arg(long, help_heading = "Network")]
    directed: bool,
}

impl Input {
    /// Reads the network and prints the reader's notices.
    pub fn read(&self) -> anyhow::Result<Loaded> {
        let options = ReadOptions::default()
            .format(self.format)
            .directed(self.directed);
        let loaded = format::read(&self.files, &options)?;
        print_notices(&loaded.notices);
        Ok(loaded)
    }
}

pub(super) fn print_notices(notices: &[String]) {
    for text in notices {
        notice!("notice: {text}");
    }
}
