//! Encloses the value of each node on a box, with its first and second derivatives, in one pass over the graph.

use super::{Exponent, Graph, MAX_DIMENSION, Node, NodeId, Sides};
use crate::algebra::real::Interval;
use crate::budget::{Budget, Budgeted};

const PAIRS: usize = MAX_DIMENSION * (MAX_DIMENSION + 1) / 2;

/// Derivatives are by place in the list of axes that was asked for.
#[derive(Clone, Copy)]
pub(super) struct Jet {
    pub(super) value: Interval,
    pub(super) slopes: [Interval; MAX_DIMENSION],
    /// The lower triangle of the Hessian, by rows.
    curvatures: [Interval; PAIRS],
}

/// How far the enclosures of derivatives can be trusted on a box.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Regularity {
    /// Some node is defined nowhere on the box.
    Undefined,
    /// Some node may be undefined in places. Values are enclosed wherever all are defined.
    Rough,
    /// All are continuous, and have derivatives wherever no coordinate is zero.
    Continuous,
    Smooth,
}

/// Which derivatives are wanted.
#[derive(Clone, Copy)]
pub(super) struct Order<'a> {
    pub(super) axes: &'a [usize],
    pub(super) has_curvature: bool,
}

impl Order<'_> {
    pub(super) const VALUES: Order<'static> = Order { axes: &[], has_curvature: false };

    fn pair_count(self) -> usize {
        if self.has_curvature { self.axes.len() * (self.axes.len() + 1) / 2 } else { 0 }
    }

    /// The row and the column of each stored curvature.
    fn pairs(self) -> impl Iterator<Item = (usize, (usize, usize))> {
        let pairs = (0..self.axes.len()).flat_map(|row| (0..=row).map(move |column| (row, column)));
        pairs.take(self.pair_count()).enumerate()
    }
}

/// Most derivatives are exactly zero, and cost nothing here.
#[inline]
fn add_product(sum: &mut Interval, a: Interval, b: Interval) {
    if a != Interval::ZERO && b != Interval::ZERO {
        *sum = *sum + a * b;
    }
}

impl Jet {
    const ZERO: Jet = Jet {
        value: Interval::ZERO,
        slopes: [Interval::ZERO; MAX_DIMENSION],
        curvatures: [Interval::ZERO; PAIRS],
    };

    pub(super) fn curvature(&self, row: usize, column: usize) -> Interval {
        self.curvatures[row.max(column) * (row.max(column) + 1) / 2 + row.min(column)]
    }

    /// Adds `weight` times the derivatives of `other`.
    fn add_derivatives(&mut self, weight: Interval, other: &Jet, order: Order) {
        for place in 0..order.axes.len() {
            add_product(&mut self.slopes[place], weight, other.slopes[place]);
        }
        for place in 0..order.pair_count() {
            add_product(&mut self.curvatures[place], weight, other.curvatures[place]);
        }
    }

    fn times(&self, other: &Jet, order: Order) -> Jet {
        let mut product = Jet { value: self.value * other.value, ..Jet::ZERO };
        product.add_derivatives(self.value, other, order);
        product.add_derivatives(other.value, self, order);
        for (place, (row, column)) in order.pairs() {
            add_product(&mut product.curvatures[place], self.slopes[row], other.slopes[column]);
            add_product(&mut product.curvatures[place], self.slopes[column], other.slopes[row]);
        }
        product
    }

    /// `None` if no member has the root.
    fn power(&self, Exponent { above, below }: Exponent, order: Order) -> Option<Jet> {
        let root = if below == 1 { self.value } else { self.value.root(below)? };
        let lowered = |times: i32| match above - times * below as i32 {
            exponent @ 0.. => root.pow(exponent.unsigned_abs()),
            exponent => Interval::ONE / root.pow(exponent.unsigned_abs()),
        };
        let mut power = Jet { value: lowered(0), ..Jet::ZERO };
        if order.axes.is_empty() {
            return Some(power);
        }
        let exponent = Interval::point(above.into()) / Interval::point(below.into());
        power.add_derivatives(exponent * lowered(1), self, order);
        let bend = if order.has_curvature {
            exponent * (exponent - Interval::ONE) * lowered(2)
        } else {
            Interval::ZERO
        };
        for (place, (row, column)) in order.pairs() {
            let slopes =
                if row == column { self.slopes[row].pow(2) } else { self.slopes[row] * self.slopes[column] };
            add_product(&mut power.curvatures[place], bend, slopes);
        }
        Some(power)
    }
}

/// The jets of all nodes, in a buffer that serves box after box.
#[derive(Default)]
pub(super) struct Jets(Vec<Jet>);

impl Jets {
    pub(super) fn of(&self, node: NodeId) -> &Jet {
        &self.0[node.0]
    }

    /// Unless the result is [`Regularity::Undefined`], every node has its jet afterwards.
    pub(super) fn evaluate(
        &mut self,
        graph: &Graph,
        sides: &Sides,
        order: Order,
        budget: &Budget,
    ) -> Budgeted<Regularity> {
        budget.spend(graph.len() * (4 + order.axes.len() + 2 * order.pair_count()))?;
        self.0.clear();
        let mut regularity = Regularity::Smooth;
        for (node, weights) in &graph.0 {
            let jet = match *node {
                Node::One => Jet { value: Interval::ONE, ..Jet::ZERO },
                Node::Coordinate(axis) => {
                    let mut jet = Jet { value: sides[axis], ..Jet::ZERO };
                    if let Some(place) = order.axes.iter().position(|&other| other == axis) {
                        jet.slopes[place] = Interval::ONE;
                    }
                    jet
                }
                Node::Sum(ref terms) => {
                    terms.iter().zip(weights).fold(Jet::ZERO, |mut sum, (term, &weight)| {
                        add_product(&mut sum.value, weight, self.of(term.0).value);
                        sum.add_derivatives(weight, self.of(term.0), order);
                        sum
                    })
                }
                Node::Product(a, b) => self.of(a).times(self.of(b), order),
                Node::Power(base, exponent) => {
                    let Some(power) = self.of(base).power(exponent, order) else {
                        return Ok(Regularity::Undefined);
                    };
                    regularity = regularity.min(self.regularity_of_power(graph, base, exponent));
                    power
                }
            };
            self.0.push(jet);
        }
        Ok(regularity)
    }

    fn regularity_of_power(&self, graph: &Graph, base: NodeId, exponent: Exponent) -> Regularity {
        let value = self.of(base).value;
        let is_coordinate = matches!(graph.0.get_index(base.0), Some((Node::Coordinate(_), _)));
        match exponent {
            Exponent { above: 0.., below: 1 } => Regularity::Smooth,
            _ if !value.contains(0.0) => Regularity::Smooth,
            Exponent { above: 0.., .. } if is_coordinate && value == Interval::ZERO => Regularity::Smooth,
            Exponent { above: 0.., .. } if is_coordinate => Regularity::Continuous,
            _ => Regularity::Rough,
        }
    }
}
