//! The `mcsp` command as a library.

/// Writes a line to standard error. Unlike `eprintln!`, it survives a closed pipe.
macro_rules! notice {
    ($($argument:tt)*) => {{
        use std::io::Write as _;
        let _ = writeln!(std::io::stderr(), $($argument)*);
    }};
}

mod analysis;
mod commands;
mod config;
mod dataset;
mod files;
mod measure;
mod plan;
#[allow(dead_code, unused_imports)]
mod plot;
mod report;
mod sheet;
mod store;

pub use commands::main;
/// What a new family is written with, in the release that [`main`] takes.
pub use mcsp_topology as topology;
