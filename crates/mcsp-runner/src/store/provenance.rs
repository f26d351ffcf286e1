//! Which program measured a run, on what machine, and by what command.

use std::{env, fs};

use serde::{Deserialize, Serialize};

use crate::files::{self, FileError};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Build {
    pub version: String,
    /// From the executable's SHA-256, so that it covers families added from outside too.
    pub id: String,
    pub compiler: String,
    pub target: String,
    /// `release` or `debug`.
    pub profile: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Provenance {
    pub build: Build,
    pub cpu: String,
    pub threads: usize,
}

impl Provenance {
    pub(crate) fn here(threads: usize) -> Result<Self, FileError> {
        let program = env::current_exe().map_err(FileError::on("find", "mcsp".as_ref()))?;
        let build = Build {
            version: env!("CARGO_PKG_VERSION").into(),
            id: files::file_checksum(&program)?[..16].into(),
            compiler: env!("MCSP_COMPILER").into(),
            target: env!("MCSP_TARGET").into(),
            profile: env!("MCSP_PROFILE").into(),
        };
        let cpu = cpu().unwrap_or_else(|| format!("unknown {}", env::consts::ARCH));
        Ok(Self {
            build,
            cpu,
            threads,
        })
    }
}

fn cpu() -> Option<String> {
    if cfg!(target_os = "macos") {
        let mut sysctl = std::process::Command::new("sysctl");
        let output = sysctl
            .args(["-n", "machdep.cpu.brand_string"])
            .output()
            .ok()?;
        return Some(String::from_utf8(output.stdout).ok()?.trim().into());
    }
    let Ok(info) = fs::read_to_string("/proc/cpuinfo") else {
        return env::var("PROCESSOR_IDENTIFIER").ok();
    };
    let field = |name: &str| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        fields
            .find(|field| field.0.trim() == name)
            .map(|field| field.1.trim())
    };
    // Virtual machines often give several generations one name, and Arm gives none.
    match (field("model name"), field("cpu family"), field("model")) {
        (Some(name), Some(family), Some(model)) => {
            Some(format!("{name} (family {family}, model {model})"))
        }
        (Some(name), ..) => Some(name.into()),
        _ => Some(format!("{} part {}", env::consts::ARCH, field("CPU part")?)),
    }
}
