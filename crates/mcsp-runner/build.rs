//! Passes facts about the build to the program, for the provenance of its runs.

use std::env;
use std::process::Command;

fn main() {
    let variable = |name| env::var(name).unwrap_or_default();
    let output = Command::new(variable("RUSTC")).arg("--version").output();
    let compiler = output.map(|output| output.stdout).unwrap_or_default();
    let compiler = String::from_utf8_lossy(&compiler);
    println!("cargo::rustc-env=MCSP_COMPILER={}", compiler.trim());
    println!("cargo::rustc-env=MCSP_TARGET={}", variable("TARGET"));
    println!("cargo::rustc-env=MCSP_PROFILE={}", variable("PROFILE"));
    println!("cargo::rerun-if-changed=build.rs");
}
