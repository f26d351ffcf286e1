//! The square lattice.

use mcsp_solver::NodeId;

use crate::Network;
use crate::family::sampling::{floor, narrow};
use crate::family::{Family, Parameter, Recipe};

pub(super) fn family() -> Family {
    let summary = "A rectangle of nodes, each linked to up to four neighbours";
    lattice("grid", summary, false)
}

/// A rectangle of nodes, whose opposite borders are joined if it `wraps`.
pub(super) fn lattice(name: &'static str, summary: &'static str, wraps: bool) -> Family {
    // A shorter side of a torus would make loops or parallel links.
    let shortest_side: u32 = if wraps { 3 } else { 1 };
    let mut family = Family::builder(name, summary);
    family.nodes(
        "Number of nodes, rounded to fill the rows",
        shortest_side.pow(2).max(2)..,
    );
    let aspect = family.real(
        Parameter::new("aspect", "Ratio of columns to rows")
            .at_least(1)
            .with_default(1),
    );
    family.build(move |values| {
        let nodes = f64::from(values.nodes());
        let rows = narrow(floor((nodes / values.get(aspect)).sqrt().round()));
        if rows < shortest_side {
            let problem = format!("leaves {rows} rows, and a {name} needs {shortest_side}");
            return Err(aspect.refuse(problem));
        }
        let columns = narrow(floor((nodes / f64::from(rows)).round()));
        let borders = if wraps { 0 } else { rows + columns };
        let links = 2.0 * f64::from(rows * columns) - f64::from(borders);
        Ok(Recipe::new(rows * columns, links, move |_| {
            generate(rows, columns, wraps)
        }))
    })
}

fn generate(rows: u32, columns: u32, wraps: bool) -> Network {
    let node = |row: u32, column: u32| NodeId(row % rows * columns + column % columns);
    let (mut links, mut positions) = (Vec::new(), Vec::new());
    for row in 0..rows {
        for column in 0..columns {
            positions.push([f64::from(column), f64::from(row)]);
            if wraps || column + 1 < columns {
                links.push((node(row, column), node(row, column + 1)));
            }
            if wraps || row + 1 < rows {
                links.push((node(row, column), node(row + 1, column)));
            }
        }
    }
    let mut network = Network::numbered(rows * columns, links);
    network.set_plane_positions(positions);
    network
}
