//! Connected components.

use std::cmp::Reverse;

use mcsp_solver::NodeId;

use super::Network;

impl Network {
    /// The connected components, ignoring direction: largest first, each with its nodes ascending.
    pub fn components(&self) -> Vec<Vec<NodeId>> {
        // Union-find in which a parent is never above its child, so a root is its set's first node.
        let mut parents: Vec<NodeId> = self.nodes().collect();
        for (a, b) in self.endpoints() {
            let (a, b) = (root(&mut parents, a), root(&mut parents, b));
            parents[a.max(b).index()] = a.min(b);
        }
        let mut components: Vec<Vec<NodeId>> = Vec::new();
        let mut component_of = Vec::with_capacity(parents.len());
        for (node, parent) in self.nodes().zip(parents) {
            let component = if parent == node {
                components.push(Vec::new());
                components.len() - 1
            } else {
                component_of[parent.index()]
            };
            component_of.push(component);
            components[component].push(node);
        }
        components.sort_by_key(|nodes| Reverse(nodes.len()));
        components
    }
}

fn root(parents: &mut [NodeId], mut node: NodeId) -> NodeId {
    while parents[node.index()] != node {
        let grandparent = parents[parents[node.index()].index()];
        parents[node.index()] = grandparent;
        node = grandparent;
    }
    node
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_the_largest_component_first() {
        let links = [(5, 4), (0, 2), (4, 1), (3, 3)].map(|(a, b)| (NodeId(a), NodeId(b)));
        let components: Vec<Vec<u32>> = Network::numbered(6, links.to_vec())
            .components()
            .iter()
            .map(|nodes| nodes.iter().map(|node| node.0).collect())
            .collect();
        assert_eq!(components, [vec![1, 4, 5], vec![0, 2], vec![3]]);
    }
}
