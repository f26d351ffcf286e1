//! The whole `mcsp` command with one more family, as a crate of your own would build it.
//!
//! ```sh
//! cargo run --example small_world -- generate small-world --nodes 1000 --out ring.csv
//! ```

mod small_world;

// `small_world.rs` reaches these as `crate::…`, just as a built-in family does.
use mcsp_runner::topology::{Network, NodeId, family};

fn main() -> std::process::ExitCode {
    let mut registry = family::Registry::builtin();
    registry.register(small_world::family());
    mcsp_runner::main(&registry)
}

#[cfg(test)]
mod tests {
    use mcsp_runner::topology::family::ChaCha8Rng;
    use mcsp_runner::topology::family::rand::SeedableRng;

    #[test]
    fn shortcuts_add_to_the_ring() {
        for (shortcuts, links) in [(0, 50), (1, 100)] {
            let values = [("nodes", 50.into()), ("shortcuts", shortcuts.into())];
            let generator = super::small_world::family().configure(&values).unwrap();
            let network = generator.generate(&mut ChaCha8Rng::seed_from_u64(1));
            assert_eq!(network.link_count(), links);
        }
    }
}
