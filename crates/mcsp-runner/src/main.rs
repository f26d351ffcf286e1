//! The `mcsp` binary.

fn main() -> std::process::ExitCode {
    mcsp_runner::main(&mcsp_topology::family::Registry::builtin())
}
