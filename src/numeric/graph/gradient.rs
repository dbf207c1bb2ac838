//! Encloses a node's slopes along any number of coordinates, in one pass forwards and one backwards.
//!
//! Source: Solovyev and others, "Rigorous Estimation of Floating-Point Round-off Errors with Symbolic Taylor
//! Expansions" (2015), for first-order forms in the errors.

use super::{Exponent, Graph, Node, NodeId};
use crate::algebra::real::Interval;
use crate::budget::{Budget, Budgeted};

const SQUARE: Exponent = Exponent { above: 2, below: 1 };
const SQUARE_ROOT: Exponent = Exponent { above: 1, below: 2 };

/// The range of each node on a box.
pub(crate) struct Enclosures<'a> {
    graph: &'a Graph,
    /// `None` where a divisor may be zero, or a root exists nowhere.
    values: Vec<Option<Interval>>,
    /// Whether a node depends on the coordinates from `first_axis` on.
    varies: Vec<bool>,
    axes: std::ops::Range<usize>,
}

impl Exponent {
    /// The power of a base, with the exponent lowered by a whole number.
    fn of(self, base: Interval, lowered_by: i32) -> Option<Interval> {
        let root = if self.below == 1 { base } else { base.root(self.below)? };
        match self.above - lowered_by * self.below as i32 {
            exponent @ 0.. => Some(root.pow(exponent.unsigned_abs())),
            exponent => (!root.contains(0.0)).then(|| Interval::ONE / root.pow(exponent.unsigned_abs())),
        }
    }
}

impl<'a> Enclosures<'a> {
    /// Slopes are wanted along the axes from `first_axis` on.
    pub(crate) fn new(
        graph: &'a Graph,
        sides: &[Interval],
        first_axis: usize,
        budget: &Budget,
    ) -> Budgeted<Self> {
        let mut all =
            Enclosures { graph, values: Vec::new(), varies: Vec::new(), axes: first_axis..sides.len() };
        for (node, weights) in &graph.0 {
            budget.spend(3 + weights.len())?;
            let (value, varies) = match *node {
                Node::One => (Some(Interval::ONE), false),
                Node::Pi | Node::Call(..) => (None, false),
                Node::Coordinate(axis) => (Some(sides[axis]), axis >= first_axis),
                Node::Sum(ref terms) => {
                    let mut parts = terms.iter().zip(weights);
                    let sum = parts.try_fold(Interval::ZERO, |sum, (term, &weight)| {
                        Some(sum + weight * all.of(term.0)?)
                    });
                    (sum, terms.iter().any(|term| all.varies[term.0.0]))
                }
                Node::Product(a, b) => {
                    (all.of(a).zip(all.of(b)).map(|(a, b)| a * b), all.varies[a.0] || all.varies[b.0])
                }
                Node::Power(base, exponent) => {
                    (all.of(base).and_then(|base| exponent.of(base, 0)), all.varies[base.0])
                }
            };
            all.values.push(value);
            all.varies.push(varies);
        }
        Ok(all)
    }

    /// Holds the node's value wherever its roots exist.
    pub(crate) fn of(&self, node: NodeId) -> Option<Interval> {
        self.values[node.0]
    }

    /// Slopes for the mean value theorem along those axes. `None` if the node may be undefined or infinitely steep
    /// on the way.
    pub(crate) fn slopes(&self, goal: NodeId, budget: &Budget) -> Budgeted<Option<Vec<Interval>>> {
        budget.spend(6 * goal.0)?;
        Ok(self.pull_back(goal))
    }

    fn pull_back(&self, goal: NodeId) -> Option<Vec<Interval>> {
        self.of(goal)?;
        // How fast the goal changes with each node that it uses.
        let (mut rates, mut slopes) = (vec![None; goal.0 + 1], vec![Interval::ZERO; self.axes.len()]);
        rates[goal.0] = Some(Interval::ONE);
        for place in (0..=goal.0).rev().filter(|&place| self.varies[place]) {
            let Some(rate) = rates[place] else { continue };
            let mut pass_on = |to: NodeId, slope: Interval| {
                rates[to.0] = Some(rates[to.0].unwrap_or(Interval::ZERO) + rate * slope)
            };
            match self.graph.0.get_index(place)? {
                (Node::One | Node::Pi | Node::Call(..), _) => {}
                (&Node::Coordinate(axis), _) => slopes[axis - self.axes.start] = rate,
                (Node::Sum(terms), weights) => {
                    terms.iter().zip(weights).for_each(|(term, &weight)| pass_on(term.0, weight))
                }
                (&Node::Product(a, b), _) => {
                    pass_on(a, self.of(b)?);
                    pass_on(b, self.of(a)?);
                }
                (&Node::Power(base, SQUARE_ROOT), _) if let Some(squares) = self.squares_in(base) => {
                    let length = self.values[place]?;
                    for (part, weight) in squares {
                        pass_on(part, slope_of_length(length, self.of(part)?, weight)?);
                    }
                }
                (&Node::Power(base, exponent), _) => {
                    let range = self.of(base).filter(|range| exponent.below == 1 || !range.contains(0.0))?;
                    let factor =
                        Interval::point(exponent.above.into()) / Interval::point(exponent.below.into());
                    pass_on(base, factor * exponent.of(range, 1)?);
                }
            }
        }
        Some(slopes)
    }

    /// The nodes and positive weights, if this is a weighted sum of their squares.
    fn squares_in(&self, sum: NodeId) -> Option<Vec<(NodeId, Interval)>> {
        let squared = |node: NodeId| match *self.graph.0.get_index(node.0)?.0 {
            Node::One => Some(node),
            Node::Power(base, SQUARE) => Some(base),
            _ => None,
        };
        let (Node::Sum(terms), weights) = self.graph.0.get_index(sum.0)? else {
            return Some(vec![(squared(sum)?, Interval::ONE)]);
        };
        let weighted = terms.iter().zip(weights);
        weighted
            .map(|(term, &weight)| Some((squared(term.0).filter(|_| weight.lower > 0.0)?, weight)))
            .collect()
    }
}

/// A length has no derivative at zero, but it never changes faster than the part of the vector that moves.
fn slope_of_length(length: Interval, part: Interval, weight: Interval) -> Option<Interval> {
    let limit = weight.root(2)?.upper;
    let slope = if length.contains(0.0) { Interval::ALL } else { weight * part / length };
    Some(Interval::new(slope.lower.max(-limit), slope.upper.min(limit)))
}
