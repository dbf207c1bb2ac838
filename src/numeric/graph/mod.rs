//! Functions as graphs of shared terms, their slopes, and proofs that one is never negative on the unit cube.
//!
//! Roots and quotients stay as they are, so they add no dimension. Rounding is outwards, and a point of equality
//! is checked exactly, so a proof from here is a proof.

mod curvature;
mod exact;
mod gradient;
mod jet;
mod nonnegative;
#[cfg(test)]
mod tests;

pub(crate) use self::gradient::Enclosures;
pub(crate) use self::nonnegative::{Progress, Proof};
use crate::algebra::Rational;
use crate::algebra::real::Interval;
use crate::collections::StackMap;

/// The most coordinates of a cube.
pub(crate) const MAX_DIMENSION: usize = 5;

/// A range for each coordinate. One that is not in use is a single point.
pub(crate) type Sides = [Interval; MAX_DIMENSION];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(usize);

/// A fraction in lowest terms, with a positive denominator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Exponent {
    above: i32,
    below: u32,
}

#[derive(PartialEq, Eq, Hash)]
enum Node {
    One,
    Coordinate(usize),
    Sum(Vec<(NodeId, Rational)>),
    Product(NodeId, NodeId),
    /// A power of the real root that has the sign of the base. It is defined where that root exists, and, if the
    /// exponent is negative, is not zero.
    Power(NodeId, Exponent),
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
