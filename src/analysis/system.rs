//! A conjunction of conditions on a graph of terms.

use super::builder::Builder;
use crate::algebra::{Relation, Sign};
use crate::budget::{Budget, Budgeted};
use crate::formula::term::TermId;
use crate::numeric::graph::{Graph, Node, NodeId};

/// The node stands in the relation to zero, which is never "less".
#[derive(Clone, Copy)]
pub(super) struct Condition {
    pub(super) node: NodeId,
    pub(super) relation: Relation,
}

/// At a solution every node is defined, since the conditions include the domain of each.
pub(super) struct System {
    pub(super) graph: Graph,
    pub(super) conditions: Vec<Condition>,
    /// For each coordinate, whether it stands for a whole number. Only a model cares.
    pub(super) is_whole: Vec<bool>,
    /// The node of each variable.
    pub(super) variables: Vec<(TermId, NodeId)>,
}

impl System {
    pub(super) fn dimension(&self) -> usize {
        self.is_whole.len()
    }

    pub(super) fn equations(&self) -> impl Iterator<Item = NodeId> {
        self.conditions
            .iter()
            .filter(|condition| condition.relation == Relation::Eq)
            .map(|condition| condition.node)
    }

    /// The axis and the sign of its weight, if the node is a multiple of one coordinate plus a constant:
    /// a number, or a multiple of pi.
    pub(super) fn as_bound(&self, node: NodeId) -> Option<(usize, Sign)> {
        let terms = self.graph.terms(node);
        let mut others = terms.iter().filter(|term| !matches!(self.graph.node(term.0), Node::One | Node::Pi));
        let (only, weight) = others.next().filter(|_| others.next().is_none())?;
        if let Node::Coordinate(axis) = *self.graph.node(*only) { Some((axis, weight.sign())) } else { None }
    }

    /// A copy with just the nodes that are needed. `replaced` is an axis, and a node without it to take its place.
    pub(super) fn rebuilt(&self, replaced: Option<(usize, NodeId)>, budget: &Budget) -> Budgeted<System> {
        let (mut builder, mut images) = (Builder::new(budget), vec![None; self.graph.len()]);
        let roots = self.conditions.iter().map(|condition| condition.node);
        let roots = Vec::from_iter(roots.chain(self.variables.iter().map(|variable| variable.1)));
        let mut is_whole = Vec::new();
        // The replacement is copied first, since the axis may come before it.
        for roots in [&Vec::from_iter(replaced.map(|replaced| replaced.1)), &roots] {
            for id in self.graph.nodes_behind(roots, budget)? {
                images[id.index()] = match (self.graph.node(id), replaced) {
                    _ if images[id.index()].is_some() => continue,
                    (&Node::Coordinate(axis), Some((gone, replacement))) if axis == gone => {
                        images[replacement.index()]
                    }
                    (&Node::Coordinate(axis), _) => {
                        is_whole.push(self.is_whole[axis]);
                        Some(builder.graph.coordinate(is_whole.len() - 1))
                    }
                    (node, _) => {
                        Some(builder.copy(node, |argument| images[argument.index()].unwrap_or(Graph::ONE))?)
                    }
                };
            }
        }
        let image = |node: NodeId| images[node.index()].expect("every root has been copied");
        let conditions =
            self.conditions.iter().map(|condition| Condition { node: image(condition.node), ..*condition });
        let variables = self.variables.iter().map(|&(variable, node)| (variable, image(node))).collect();
        Ok(System { conditions: conditions.collect(), variables, graph: builder.graph, is_whole })
    }

    /// A copy without the nodes that building has left behind.
    pub(super) fn compacted(&self, budget: &Budget) -> Budgeted<System> {
        let roots = self.conditions.iter().map(|condition| condition.node);
        let roots = Vec::from_iter(roots.chain(self.variables.iter().map(|variable| variable.1)));
        let (graph, images) = self.graph.restricted(&roots, budget)?;
        let conditions =
            self.conditions.iter().map(|condition| Condition { node: images[&condition.node], ..*condition });
        let variables = self.variables.iter().map(|(variable, node)| (*variable, images[node])).collect();
        Ok(System { graph, conditions: conditions.collect(), is_whole: self.is_whole.clone(), variables })
    }
}
