//! `mcsp completions`: a completion script for a shell.

use std::io::{self, Write};

use clap::CommandFactory;

use super::{Command, Exit};

/// Print a script that completes mcsp's commands and flags in a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  mcsp completions bash > ~/.local/share/bash-completion/completions/mcsp")]
pub(super) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Exit> {
    // The generator panics when it cannot write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Command::command(), "mcsp", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Exit::Done)
}
