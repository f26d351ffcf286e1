//! `mcsp slurm`: a job array of shards, and a merge job that follows it.

use std::num::NonZeroUsize;
use std::path::{Path, absolute};
use std::{env, fs, process};

use anyhow::{Context, Result, bail};
use mcsp_topology::family::Registry;

use super::experiment::{self, shell_line};
use super::{Exit, report};
use crate::files;

const HEAD: &str = "#!/bin/sh\n# Written by `mcsp slurm`, which writes it again.\n";

/// Write, or submit, a Slurm job array that runs a config in shards and then merges them
///
/// Submitting again measures only what is missing. Every node must see the config, its files,
/// the output folder and this program at the same paths.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  mcsp slurm hardness --shards 16 --cpus 4 --sbatch=--time=2:00:00 --submit")]
pub(super) struct Args {
    #[command(flatten)]
    experiment: experiment::Args,
    /// The number of tasks in the array
    #[arg(long, value_name = "N")]
    shards: NonZeroUsize,
    /// The cores, and so the threads, of each task
    #[arg(long, value_name = "N", default_value = "1")]
    cpus: NonZeroUsize,
    /// An option to pass to sbatch for both jobs; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Submit the jobs, besides writing their scripts
    #[arg(long)]
    submit: bool,
}

pub(super) fn run(args: &Args, registry: &Registry) -> Result<Exit> {
    let experiment = args.experiment.load(registry)?;
    report::tell_skipped(&experiment.manifest);
    let out = absolute(&experiment.out)?;
    let folder = out.join("slurm");
    for (name, body) in scripts(args, &out, experiment.manifest.seed)? {
        let path = folder.join(name);
        if fs::read(&path).is_ok_and(|old| !old.starts_with(HEAD.as_bytes())) {
            bail!(
                "{} was not written by mcsp and is in the way; choose another --out",
                path.display()
            );
        }
        files::write_atomically(&path, format!("{HEAD}set -eu\n{body}").as_bytes())?;
    }
    let submit = folder.join("submit.sh");
    if !args.submit {
        notice!(
            "Wrote the jobs. Submit them with `sh {}`.",
            quoted(&submit)?
        );
    } else if !process::Command::new("sh")
        .arg(&submit)
        .status()
        .context("cannot start sh")?
        .success()
    {
        bail!("sbatch failed; the jobs are in {}", folder.display());
    }
    Ok(Exit::Done)
}

fn scripts(args: &Args, out: &Path, seed: u64) -> Result<[(&'static str, String); 3]> {
    let Args { shards, cpus, .. } = args;
    let (mcsp, here) = (quoted(&env::current_exe()?)?, quoted(&env::current_dir()?)?);
    let (config, out) = (quoted(&args.experiment.config)?, quoted(out)?);
    let options = shell_line(&args.experiment.options(seed))?;
    let sbatch = format!(
        "sbatch --parsable --cpus-per-task={cpus} {}",
        shell_line(&args.sbatch)?
    );
    let shard = format!(
        "cd {here}\n\
         exec {mcsp} run {config} {options} --jobs {cpus} \\\n    \
         --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --out {out}/shards/\"$SLURM_ARRAY_TASK_ID\"\n"
    );
    let merge = format!(
        "cd {out}\n\
         export RAYON_NUM_THREADS={cpus}\n\
         exec {mcsp} merge $(seq -f 'shards/%.0f' {shards}) --out {out}\n"
    );
    let submit = format!(
        "cd {out}/slurm\n\
         array=$({sbatch} --job-name=mcsp-shard --array=1-{shards} --output=shard-%a.log shard.sh)\n\
         # The merge follows failed tasks too, so that its log names the shards that are missing.\n\
         merge=$({sbatch} --job-name=mcsp-merge --dependency=\"afterany:${{array%%;*}}\" --output=merge.log merge.sh)\n\
         echo \"array ${{array%%;*}}\"\n\
         echo \"merge ${{merge%%;*}}\"\n"
    );
    Ok([
        ("shard.sh", shard),
        ("merge.sh", merge),
        ("submit.sh", submit),
    ])
}

fn quoted(path: &Path) -> Result<String> {
    let text = path
        .to_str()
        .with_context(|| format!("{} is not UTF-8", path.display()))?;
    shell_line(&[text.into()])
}
