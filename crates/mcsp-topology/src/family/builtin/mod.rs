//! The built-in families, one to a file.

mod barabasi_albert;
mod erdos_renyi;
mod fat_tree;
mod geometric;
mod inet;
mod lattice;
mod power_law;
mod waxman;

use super::{Family, FamilyError, Key, Parameter, Values};

pub(super) fn families() -> Vec<Family> {
    vec![
        waxman::family(),
        inet::family(),
        barabasi_albert::family(),
        power_law::family(),
        erdos_renyi::family(),
        geometric::family(),
        lattice::grid(),
        lattice::torus(),
        fat_tree::family(),
    ]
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
