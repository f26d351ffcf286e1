//! Nodes scattered on the unit square and linked by their distance.
//!
//! Nodes are numbered along a Z-order curve, so each cell of a quadtree is a range of them. For
//! two cells, the gap between them bounds the probability of a link. Pairs are proposed at that
//! bound and thinned to their true probability, which is exact whatever the cells. Cells are split
//! while the bound is loose and much would be proposed, so the time goes with nodes plus links.

use std::f64::consts::{PI, SQRT_2};
use std::ops::Range;

use mcsp_solver::NodeId;
use rand::Rng;

use super::{each_with_probability, narrow, pair_at, pair_count};
use crate::Network;
use crate::family::ChaCha8Rng;

/// Splitting two cells costs about as much as this many proposals.
const WORTH_SPLITTING: f64 = 64.0;

/// Scatters `nodes` nodes and links each pair with `probability(distance)`, which must never rise
/// with distance. `scale` is the distance over which it changes much, and affects only speed.
pub(in crate::family) fn generate(
    nodes: u32,
    scale: f64,
    probability: impl Fn(f64) -> f64,
    rng: &mut ChaCha8Rng,
) -> Network {
    let mut codes: Vec<u64> = (0..nodes).map(|_| rng.random()).collect();
    codes.sort_unstable();
    let positions: Vec<_> = codes.iter().map(|&code| position(code)).collect();
    let mut linker = Linker {
        codes: &codes,
        positions: &positions,
        smallest_side: scale / 3.0,
        probability,
        links: Vec::new(),
    };
    let square = Cell {
        corner: [0.0; 2],
        side: 1.0,
        unread_bits: u64::BITS,
        nodes: 0..nodes,
    };
    linker.link(&square, &square, rng);
    let mut network = Network::numbered(nodes, linker.links);
    network.set_plane_positions(positions);
    network
}

/// The point whose x has the even bits of `code`, and whose y has the odd ones.
fn position(code: u64) -> [f64; 2] {
    [code, code >> 1].map(|bits| {
        let packed = (0..32).fold(0, |packed, bit| packed | (bits >> (2 * bit) & 1) << bit);
        packed as f64 / (1_u64 << 32) as f64
    })
}

struct Cell {
    corner: [f64; 2],
    side: f64,
    /// The low bits of a code, which place a node within the cell.
    unread_bits: u32,
    nodes: Range<u32>,
}

impl Cell {
    fn quarters(&self, codes: &[u64]) -> [Self; 4] {
        let (side, unread_bits) = (self.side / 2.0, self.unread_bits - 2);
        let own = &codes[self.nodes.start as usize..self.nodes.end as usize];
        let start = |quarter: u8| {
            let before = own.partition_point(|code| code >> unread_bits & 3 < quarter.into());
            self.nodes.start + narrow(before)
        };
        let starts = [0, 1, 2, 3, 4].map(start);
        [0_u8, 1, 2, 3].map(|quarter| Self {
            corner: [
                self.corner[0] + side * f64::from(quarter & 1),
                self.corner[1] + side * f64::from(quarter >> 1),
            ],
            side,
            unread_bits,
            nodes: starts[usize::from(quarter)]..starts[usize::from(quarter) + 1],
        })
    }

    /// The least distance to a cell of the same size.
    fn gap(&self, other: &Self) -> f64 {
        let along = |axis: usize| (self.corner[axis] - other.corner[axis]).abs() - self.side;
        length(along(0).max(0.0), along(1).max(0.0))
    }

    fn len(&self) -> u32 {
        self.nodes.end - self.nodes.start
    }
}

struct Linker<'a, P> {
    codes: &'a [u64],
    positions: &'a [[f64; 2]],
    smallest_side: f64,
    probability: P,
    links: Vec<(NodeId, NodeId)>,
}

impl<P: Fn(f64) -> f64> Linker<'_, P> {
    /// Draws the links between two cells of one size, or within a cell given twice.
    fn link(&mut self, first: &Cell, second: &Cell, rng: &mut ChaCha8Rng) {
        let within = first.nodes == second.nodes;
        let width = u64::from(second.len());
        let pairs = if within {
            pair_count(first.len())
        } else {
            u64::from(first.len()) * width
        };
        let bound = (self.probability)(first.gap(second));
        let divisible = first.side > self.smallest_side && first.unread_bits > 0;
        if divisible && pairs as f64 * bound > WORTH_SPLITTING {
            let others = second.quarters(self.codes);
            for (index, quarter) in first.quarters(self.codes).iter().enumerate() {
                for other in &others[if within { index } else { 0 }..] {
                    self.link(quarter, other, rng);
                }
            }
            return;
        }
        each_with_probability(pairs, bound, rng, |index, rng| {
            let (a, b) = if within {
                pair_at(index)
            } else {
                (narrow(index / width), narrow(index % width))
            };
            let (a, b) = (
                NodeId(first.nodes.start + a),
                NodeId(second.nodes.start + b),
            );
            let (from, to) = (self.positions[a.index()], self.positions[b.index()]);
            let distance = length(from[0] - to[0], from[1] - to[1]);
            if rng.random::<f64>() * bound < (self.probability)(distance) {
                self.links.push((a, b));
            }
        });
    }
}

fn length(x: f64, y: f64) -> f64 {
    (x * x + y * y).sqrt()
}

/// The share of pairs linked, if `probability(distance)` is smooth up to `cutoff` and 0 beyond.
pub(in crate::family) fn linked_share(cutoff: f64, probability: impl Fn(f64) -> f64) -> f64 {
    const STEPS: u32 = 2000;
    let step = cutoff.min(SQRT_2) / f64::from(STEPS);
    let midpoints = (0..STEPS).map(|index| (f64::from(index) + 0.5) * step);
    let heights = midpoints.map(|distance| distance_density(distance) * probability(distance));
    heights.sum::<f64>() * step
}

/// The density of the distance between two uniform points of the unit square.
fn distance_density(distance: f64) -> f64 {
    let squared = distance * distance;
    let factor = if distance <= 1.0 {
        PI - 4.0 * distance + squared
    } else {
        let overhang = (squared - 1.0).sqrt();
        PI - 2.0 - squared + 4.0 * (overhang - libm::atan(overhang))
    };
    2.0 * distance * factor
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_density_has_the_known_mass_and_mean() {
        let mean = (2.0 + SQRT_2 + 5.0 * libm::asinh(1.0)) / 15.0;
        assert!((linked_share(2.0, |_| 1.0) - 1.0).abs() < 1e-6);
        assert!((linked_share(2.0, |distance| distance) - mean).abs() < 1e-6);
    }
}
