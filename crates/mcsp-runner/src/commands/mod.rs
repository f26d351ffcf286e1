//! The command line: one module per subcommand, and the exit codes.

mod families;
mod generate;
mod inspect;
mod solve;

use std::io;
use std::process::ExitCode;

use clap::Parser;
use mcsp_topology::family::Registry;

/// Exact multi-constraint shortest paths, and reproducible studies of them.
#[derive(Debug, Parser)]
#[command(name = "mcsp", version)]
enum Command {
    Solve(solve::Args),
    Inspect(inspect::Args),
    Generate(generate::Args),
    Families(families::Args),
}

/// How a command ended. Scripts rely on the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    NoPath = 1,
    BadInput = 2,
    Incomplete = 3,
}

/// Runs the `mcsp` command on the process's arguments, with the families of `registry`.
pub fn main(registry: &Registry) -> ExitCode {
    let result = match Command::parse() {
        Command::Solve(args) => solve::run(&args),
        Command::Inspect(args) => inspect::run(&args),
        Command::Generate(args) => generate::run(&args, registry),
        Command::Families(args) => families::run(&args, registry),
    };
    let exit = result.unwrap_or_else(|error| {
        if is_closed_pipe(&error) {
            return Exit::Done;
        }
        notice!("error: {error:#}");
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
