//! A network: named nodes, and links with attributes.
#![allow(dead_code)]

mod attribute;
mod components;
mod strings;

use std::borrow::Cow;

use mcsp_solver::{LinkId, NodeId, Weight};

use attribute::Attribute;
pub use attribute::Value;

/// Nodes with names, and links with attributes.
#[derive(Clone, Debug, Default)]
pub struct Network {
    node_count: u32,
    positions: Vec<Option<[f64; 2]>>,
    links: Vec<(NodeId, NodeId)>,
    one_way: Vec<bool>,
    attributes: Vec<Attribute>,
}

impl Network {
    /// An undirected network whose nodes are named `0`, `1` and so on.
    ///
    /// # Panics
    /// If a link ends at a node that does not exist, or the links do not fit 32-bit identifiers.
    pub fn numbered(nodes: u32, links: Vec<(NodeId, NodeId)>) -> Self {
        assert!(u32::try_from(links.len()).is_ok(), "too many links");
        assert!(
            links.iter().all(|(a, b)| a.0 < nodes && b.0 < nodes),
            "a link ends outside the network"
        );
        Self {
            node_count: nodes,
            links,
            ..Self::default()
        }
    }

    /// Places every node on a plane.
    ///
    /// # Panics
    /// Unless there is one position per node.
    pub fn set_plane_positions(&mut self, positions: Vec<[f64; 2]>) {
        assert_eq!(positions.len(), self.node_count as usize, "one per node");
        self.positions = positions.into_iter().map(Some).collect();
    }

    /// Adds or replaces an attribute. Each link's weight is in units of 10^−`decimals`.
    ///
    /// # Panics
    /// Unless there is one weight per link.
    pub fn set_metric(&mut self, name: &str, decimals: u32, units: Vec<Weight>) {
        assert_eq!(units.len(), self.links.len(), "one weight per link");
        let attribute = Attribute::from_units(name, decimals, units);
        match self.attributes.iter_mut().find(|old| old.name == name) {
            Some(old) => *old = attribute,
            None => self.attributes.push(attribute),
        }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> u32 {
        self.node_count
    }

    /// The number of links, parallel links and self-loops included.
    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    /// Every node.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.node_count).map(NodeId)
    }

    /// Whether any link is one-way.
    pub fn is_directed(&self) -> bool {
        self.one_way.contains(&true)
    }

    /// The two ends of every link, in the order of their identifiers.
    pub fn endpoints(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.links.iter().copied()
    }

    /// The node's name, which no other node has.
    #[allow(clippy::unused_self)]
    pub fn node_name(&self, node: NodeId) -> Cow<'_, str> {
        node.to_string().into()
    }

    /// Where the node is, if that is known.
    pub fn position(&self, node: NodeId) -> Option<[f64; 2]> {
        self.positions.get(node.index()).copied().flatten()
    }

    /// The link attributes that hold numbers.
    pub fn metric_names(&self) -> Vec<&str> {
        let numeric = self.attributes.iter().filter(|column| column.is_numeric());
        numeric.map(|column| column.name.as_str()).collect()
    }

    /// What `link` holds for the attribute of exactly this name.
    pub fn value(&self, link: LinkId, attribute: &str) -> Value<'_> {
        let column = self.attributes.iter().find(|found| found.name == attribute);
        column.map_or(Value::Missing, |column| column.get(link))
    }
}
