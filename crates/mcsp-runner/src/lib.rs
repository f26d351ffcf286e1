//! The `mcsp` command as a library.

/// Writes a line to standard error. Unlike `eprintln!`, it survives a closed pipe.
macro_rules! notice {
    ($($argument:tt)*) => {{
        use std::io::Write as _;
        let _ = writeln!(std::io::stderr(), $($argument)*);
    }};
}

mod commands;
#[allow(dead_code)]
mod dataset;
#[allow(dead_code)]
mod files;
#[allow(dead_code, unused_imports)]
mod plot;

pub use commands::main;
/// What a new family is written with, in the release that [`main`] takes.
pub use mcsp_topology as topology;
