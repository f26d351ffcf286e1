//! Not written yet.

#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: &Args) -> anyhow::Result<super::Exit> {
    anyhow::bail!("not written yet")
}
