//! The built-in families, one to a file.

use super::{Family, FamilyError, Key, Parameter, Values};

/// Declares each file as a module, and registers what its `family()` returns.
/// `cargo fmt` does not look inside macros, so give these files to `rustfmt` by name.
macro_rules! families {
    ($($file:ident,)*) => {
        $(mod $file;)*

        pub(super) fn families() -> Vec<Family> {
            vec![$($file::family()),*]
        }
    };
}

families! {
    waxman,
    inet,
    barabasi_albert,
    power_law,
    erdos_renyi,
    geometric,
    grid,
    torus,
    fat_tree,
}

/// The parameter that sets the density of every random family but Inet.
fn mean_degree() -> Parameter {
    let help = "Mean number of links at a node";
    Parameter::new("mean_degree", help).above(0).with_default(6)
}

/// The mean degree asked for, if it links at most `share` of all pairs of nodes.
fn degree_within(values: &Values, key: Key<f64>, share: f64) -> Result<f64, FamilyError> {
    let (nodes, degree) = (values.nodes(), values.get(key));
    let most = share * f64::from(nodes - 1);
    if degree > most {
        let most = (most * 1000.0).floor() / 1000.0;
        let problem = format!("can be at most {most} with {nodes} nodes here, not {degree}");
        return Err(key.refuse(problem));
    }
    Ok(degree)
}

/// The links among `nodes` nodes of mean degree `degree`.
fn link_count(nodes: u32, degree: f64) -> f64 {
    f64::from(nodes) * degree / 2.0
}
