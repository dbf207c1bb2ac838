//! Functions as graphs of shared terms, their slopes, and proofs that one is never negative on the unit cube.
//!
//! Roots and quotients stay as they are, so they add no dimension. Rounding is outwards, and a point of equality
//! is checked exactly, so a proof from here is a proof.

mod curvature;
mod exact;
mod gradient;
mod jet;
mod nonnegative;
mod taylor;
#[cfg(test)]
mod tests;

pub(crate) use self::gradient::Enclosures;
pub(crate) use self::nonnegative::{Progress, Proof};
pub(crate) use self::taylor::{TAYLOR_AXES, TaylorForm, TaylorForms};
use crate::algebra::Rational;
use crate::algebra::real::{Elementary, Interval};
use crate::budget::{Budget, Budgeted};
use crate::collections::{Map, Set, StackMap, sorted_set};

/// The most coordinates of a cube.
pub(crate) const MAX_DIMENSION: usize = 5;

/// A range for each coordinate. One that is not in use is a single point.
pub(crate) type Sides = [Interval; MAX_DIMENSION];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(usize);

/// A fraction in lowest terms, with a positive denominator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Exponent {
    pub(crate) above: i32,
    pub(crate) below: u32,
}

impl Exponent {
    pub(crate) const RECIPROCAL: Exponent = Exponent { above: -1, below: 1 };
}

impl From<Exponent> for Rational {
    fn from(exponent: Exponent) -> Rational {
        Rational::new(exponent.above.into(), exponent.below.into())
    }
}

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Node {
    One,
    Pi,
    Coordinate(usize),
    Sum(Vec<(NodeId, Rational)>),
    Product(NodeId, NodeId),
    /// A power of the real root that has the sign of the base. It is defined where that root exists, and, if the
    /// exponent is negative, is not zero.
    Power(NodeId, Exponent),
    Call(Elementary, NodeId),
}

impl Node {
    /// The same node with other arguments.
    fn mapped(&self, mut image: impl FnMut(NodeId) -> NodeId) -> Node {
        match *self {
            Node::One => Node::One,
            Node::Pi => Node::Pi,
            Node::Coordinate(axis) => Node::Coordinate(axis),
            Node::Sum(ref terms) => {
                Node::Sum(terms.iter().map(|(term, weight)| (image(*term), weight.clone())).collect())
            }
            Node::Product(a, b) => Node::Product(image(a), image(b)),
            Node::Power(base, exponent) => Node::Power(image(base), exponent),
            Node::Call(function, argument) => Node::Call(function, image(argument)),
        }
    }
}

/// Each node comes after its arguments, and has the weights of a sum as intervals.
pub(crate) struct Graph(StackMap<Node, Vec<Interval>>);

impl Graph {
    pub(crate) const ONE: NodeId = NodeId(0);

    pub(crate) fn new() -> Graph {
        Graph(StackMap::from_iter([(Node::One, Vec::new())]))
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The node at a place, with the weights of a sum as intervals.
    pub(crate) fn at(&self, place: usize) -> (&Node, &[Interval]) {
        self.0
            .get_index(place)
            .map(|(node, weights)| (node, &weights[..]))
            .expect("it is a place in the graph")
    }

    pub(crate) fn node(&self, id: NodeId) -> &Node {
        self.at(id.0).0
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = (&Node, &[Interval])> {
        (0..self.len()).map(|place| self.at(place))
    }

    /// The node as a sum.
    pub(crate) fn terms(&self, id: NodeId) -> Vec<(NodeId, Rational)> {
        if let Node::Sum(terms) = self.node(id) { terms.clone() } else { vec![(id, Rational::ONE)] }
    }

    /// The roots and all that they use, in order.
    pub(crate) fn nodes_behind(&self, roots: &[NodeId], budget: &Budget) -> Budgeted<Vec<NodeId>> {
        let (mut seen, mut waiting) = (Set::default(), roots.to_vec());
        while let Some(id) = waiting.pop() {
            budget.spend(4)?;
            if seen.insert(id) {
                self.node(id).mapped(|argument| *waiting.push_mut(argument));
            }
        }
        Ok(sorted_set(seen))
    }

    /// A graph of just the nodes behind the roots, and the place that each has there.
    pub(crate) fn restricted(
        &self,
        roots: &[NodeId],
        budget: &Budget,
    ) -> Budgeted<(Graph, Map<NodeId, NodeId>)> {
        let (mut graph, mut images) = (Graph::new(), Map::default());
        for id in self.nodes_behind(roots, budget)? {
            budget.spend(20)?;
            let image = graph.share(self.node(id).mapped(|argument| images[&argument]));
            images.insert(id, image);
        }
        Ok((graph, images))
    }

    pub(crate) fn pi(&mut self) -> NodeId {
        self.share(Node::Pi)
    }

    pub(crate) fn call(&mut self, function: Elementary, argument: NodeId) -> NodeId {
        self.share(Node::Call(function, argument))
    }

    pub(crate) fn coordinate(&mut self, axis: usize) -> NodeId {
        self.share(Node::Coordinate(axis))
    }

    /// Whether any node depends on the coordinate.
    pub(crate) fn uses(&self, axis: usize) -> bool {
        self.0.contains_key(&Node::Coordinate(axis))
    }

    pub(crate) fn sum(&mut self, terms: Vec<(NodeId, Rational)>) -> NodeId {
        match &terms[..] {
            [(only, weight)] if *weight == Rational::ONE => *only,
            _ => self.share(Node::Sum(terms)),
        }
    }

    pub(crate) fn product(&mut self, a: NodeId, b: NodeId) -> NodeId {
        match (a.min(b), a.max(b)) {
            (Graph::ONE, other) => other,
            (a, b) => self.share(Node::Product(a, b)),
        }
    }

    /// `None` if the exponent is too long.
    pub(crate) fn power(&mut self, base: NodeId, exponent: &Rational) -> Option<NodeId> {
        if base == Graph::ONE || exponent.is_zero() {
            return Some(Graph::ONE);
        }
        if *exponent == Rational::ONE {
            return Some(base);
        }
        let [above, below] = [exponent.numerator(), exponent.denominator()].map(|part| part.to_f64());
        let exponent = Exponent { above: above as i32, below: below as u32 };
        (above.abs().max(below) < 1e4).then(|| self.share(Node::Power(base, exponent)))
    }

    /// The least whole number that makes all exponents of a coordinate whole, unless that is huge.
    pub(crate) fn denominator_of(&self, axis: usize) -> u32 {
        let own = self.0.get_index_of(&Node::Coordinate(axis)).map(NodeId);
        let denominators = self.0.keys().filter_map(|node| match *node {
            Node::Power(base, exponent) if Some(base) == own => Some(exponent.below),
            _ => None,
        });
        denominators.fold(1_u32, |common, next| {
            (1..=next).map_while(|times| common.checked_mul(times)).find(|each| each % next == 0).unwrap_or(1)
        })
    }

    fn share(&mut self, node: Node) -> NodeId {
        let weights = match &node {
            Node::Sum(terms) => terms.iter().map(|term| Interval::from(&term.1)).collect(),
            _ => Vec::new(),
        };
        NodeId(self.0.insert_full(node, weights).0)
    }
}
