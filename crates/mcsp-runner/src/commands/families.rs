//! Not written yet.

#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(
    _args: &Args,
    _registry: &mcsp_topology::family::Registry,
) -> anyhow::Result<super::Exit> {
    anyhow::bail!("not written yet")
}
