//! The solver's benchmark. Run it with `scripts/benchmark.sh`; each part prints Markdown.

mod baselines;
mod boost;
mod instance;
mod measure;
mod peer;
mod sample;
mod scale;
mod table;

use anyhow::{Result, bail};
use sample::Mode;

fn main() -> Result<()> {
    // Cargo adds `--bench`.
    for part in std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with("--"))
    {
        match part.as_str() {
            "single" => peer::networks(Mode::Single)?,
            "batch" => peer::networks(Mode::Batch)?,
            "special" => peer::special()?,
            "baselines" => baselines::run()?,
            "threads" => scale::threads()?,
            "million" => scale::million()?,
            _ => bail!("unknown part `{part}`; see scripts/benchmark.sh"),
        }
    }
    Ok(())
}
