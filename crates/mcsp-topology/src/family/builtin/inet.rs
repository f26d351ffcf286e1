//! Inet 3.0 (Winick and Jamin, 2002): the graph of autonomous systems, extrapolated from 1997.

use std::iter;

use libm::{exp, log, pow};
use mcsp_solver::NodeId;
use rand::Rng;

use crate::Network;
use crate::family::sampling::{floor, narrow};
use crate::family::{ChaCha8Rng, Family, Recipe};

/// The size of the Internet on the date from which the model extrapolates.
const FIRST_SIZE: u32 = 3037;
/// The extrapolation drifts. Soon after this size the law for frequencies gives larger degrees
/// than the law for hubs, and later the degrees can hardly be wired at all.
const LAST_SIZE: u32 = 20_000;
/// The monthly growth of the logarithm of the number of nodes.
const GROWTH: f64 = 0.0281;
const HUBS: u32 = 3;

pub(super) fn family() -> Family {
    let mut family = Family::builder(
        "inet",
        "Inet 3.0: autonomous systems, whose degrees follow from their number",
    );
    family.nodes("Number of nodes", FIRST_SIZE..=LAST_SIZE);
    family.build(|values| {
        let nodes = values.nodes();
        let degrees = degrees(nodes);
        let links = f64::from(degrees.iter().sum::<u32>() / 2);
        Ok(Recipe::new(nodes, links, move |rng| {
            // Now and then the last free ends belong to nodes that already touch.
            loop {
                if let Some(links) = Wiring::new(&degrees).finish(rng) {
                    return Network::numbered(nodes, links);
                }
            }
        }))
    })
}

/// Every node's degree, largest first.
fn degrees(nodes: u32) -> Vec<u32> {
    let size = f64::from(nodes);
    let growth = size / f64::from(FIRST_SIZE);
    let months = log(growth) / GROWTH;
    let slope = 0.00324 * months - 1.223;
    let mut degrees = vec![1; (292 * nodes as usize) / 1000 + 462];
    for degree in 2..nodes {
        let with_higher_degree = size * exp(-0.711) * pow(f64::from(degree), slope);
        let count = size - degrees.len() as f64 - with_higher_degree;
        if count > 1.0 {
            degrees.extend(iter::repeat_n(degree, narrow(floor(count)) as usize));
        }
    }
    degrees.truncate((nodes - HUBS) as usize);
    degrees.extend((1..=HUBS).map(|rank| {
        let degree = exp(6.5285) * pow(f64::from(rank), -0.87) * pow(growth, 0.0228 / GROWTH);
        narrow(floor(degree))
    }));
    degrees.sort_unstable_by(|a, b| b.cmp(a));
    degrees[0] += degrees.iter().sum::<u32>() % 2;
    degrees
}

/// Links in the making. Nodes of one degree form a class, so a draw weighs classes, not nodes.
struct Wiring {
    links: Vec<(NodeId, NodeId)>,
    free_ends: Vec<u32>,
    class_of: Vec<usize>,
    /// How strongly a node of the first class is drawn to a node of the second.
    attraction: Vec<Vec<u64>>,
    /// By class, the nodes that the next draw may give.
    open: Vec<Vec<NodeId>>,
    /// Where each open node stands in its class.
    place: Vec<Option<usize>>,
}

impl Wiring {
    fn new(degrees: &[u32]) -> Self {
        let classes: Vec<_> = degrees.chunk_by(u32::eq).collect();
        let members = |(class, nodes): (usize, &&[u32])| iter::repeat_n(class, nodes.len());
        let row = |own: &&[u32]| classes.iter().map(|other| attraction(own, other)).collect();
        Self {
            links: Vec::new(),
            free_ends: degrees.to_vec(),
            class_of: classes.iter().enumerate().flat_map(members).collect(),
            attraction: classes.iter().map(row).collect(),
            open: vec![Vec::new(); classes.len()],
            place: vec![None; degrees.len()],
        }
    }

    /// Uses up every free end, or gives `None` when a node finds no partner.
    fn finish(mut self, rng: &mut ChaCha8Rng) -> Option<Vec<(NodeId, NodeId)>> {
        let nodes = (0..narrow(self.free_ends.len())).map(NodeId);
        let mut partners = vec![Vec::new(); self.free_ends.len()];
        // In order of falling degree, the tree forms first and then the leaves attach to it.
        self.reopen(NodeId(0));
        for node in nodes.clone().skip(1) {
            let partner = self.link(node, rng)?;
            partners[partner.index()].push(node);
            self.reopen(partner);
            self.reopen(node);
        }
        // Nodes before the one being filled are full, so only its later partners need closing.
        for (node, mut partners) in nodes.zip(partners) {
            self.close(node);
            for &partner in &partners {
                self.close(partner);
            }
            while self.free_ends[node.index()] > 0 {
                partners.push(self.link(node, rng)?);
            }
            for partner in partners {
                self.reopen(partner);
            }
        }
        Some(self.links)
    }

    /// Links `node` to an open node, which it closes and returns.
    fn link(&mut self, node: NodeId, rng: &mut ChaCha8Rng) -> Option<NodeId> {
        let partner = self.draw(node, rng)?;
        self.close(partner);
        self.free_ends[node.index()] -= 1;
        self.free_ends[partner.index()] -= 1;
        self.links.push((node.min(partner), node.max(partner)));
        Some(partner)
    }

    fn draw(&self, node: NodeId, rng: &mut ChaCha8Rng) -> Option<NodeId> {
        let classes = self.attraction[self.class_of[node.index()]]
            .iter()
            .zip(&self.open);
        let mass = |(each, open): (&u64, &Vec<NodeId>)| each * open.len() as u64;
        let total: u64 = classes.clone().map(mass).sum();
        let mut ticket = (total > 0).then(|| rng.random_range(0..total))?;
        for class @ (each, open) in classes {
            match ticket.checked_sub(mass(class)) {
                Some(rest) => ticket = rest,
                None => return Some(open[narrow(ticket / each) as usize]),
            }
        }
        None
    }

    /// Lets a closed node be drawn, if it has a free end.
    fn reopen(&mut self, node: NodeId) {
        if self.free_ends[node.index()] > 0 {
            let open = &mut self.open[self.class_of[node.index()]];
            self.place[node.index()] = Some(open.len());
            open.push(node);
        }
    }

    fn close(&mut self, node: NodeId) {
        if let Some(place) = self.place[node.index()].take() {
            let open = &mut self.open[self.class_of[node.index()]];
            open.swap_remove(place);
            if let Some(moved) = open.get(place) {
                self.place[moved.index()] = Some(place);
            }
        }
    }
}

/// Linear preference, raised for classes far apart on a log-log plot of frequency by degree.
/// A class is given as the degrees of its nodes.
fn attraction(own: &[u32], other: &[u32]) -> u64 {
    let by_degree = log(f64::from(own[0]) / f64::from(other[0]));
    let by_frequency = log(own.len() as f64 / other.len() as f64);
    let distance = (by_degree * by_degree + by_frequency * by_frequency).sqrt();
    floor(f64::from(other[0]) / 2.0 * distance.max(1.0))
}
