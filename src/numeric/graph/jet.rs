//! Encloses the value of each node on a box, with its first and second derivatives, in one pass over the graph.

use super::{Exponent, Graph, MAX_DIMENSION, Node, NodeId};
use crate::algebra::real::{Elementary, Interval, PI};
use crate::budget::{Budget, Budgeted};

const CUBE_PAIRS: usize = MAX_DIMENSION * (MAX_DIMENSION + 1) / 2;
/// What enclosing a transcendental function and its derivatives costs.
const CALL_STEPS: usize = 100;

/// Derivatives are by place in the list of axes that was asked for.
#[derive(Clone, Copy)]
pub(super) struct Jet<const AXES: usize = MAX_DIMENSION, const PAIRS: usize = CUBE_PAIRS> {
    pub(super) value: Interval,
    pub(super) slopes: [Interval; AXES],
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

impl<const AXES: usize, const PAIRS: usize> Jet<AXES, PAIRS> {
    const ZERO: Self =
        Jet { value: Interval::ZERO, slopes: [Interval::ZERO; AXES], curvatures: [Interval::ZERO; PAIRS] };

    /// Most derivatives are exactly zero, and cost nothing here. On the cube a result that is exact must stay so, since
    /// a slope may be zero there.
    #[inline]
    fn add_product(sum: &mut Interval, a: Interval, b: Interval) {
        if a != Interval::ZERO && b != Interval::ZERO {
            *sum = if AXES == MAX_DIMENSION { *sum + a * b } else { sum.plus_product(a, b) };
        }
    }

    pub(super) fn curvature(&self, row: usize, column: usize) -> Interval {
        self.curvatures[row.max(column) * (row.max(column) + 1) / 2 + row.min(column)]
    }

    /// Adds `weight` times the derivatives of `other`.
    fn add_derivatives(&mut self, weight: Interval, other: &Self, order: Order) {
        for place in 0..order.axes.len() {
            Self::add_product(&mut self.slopes[place], weight, other.slopes[place]);
        }
        for place in 0..order.pair_count() {
            Self::add_product(&mut self.curvatures[place], weight, other.curvatures[place]);
        }
    }

    fn times(&self, other: &Self, order: Order) -> Self {
        let mut product = Jet { value: self.value * other.value, ..Jet::ZERO };
        product.add_derivatives(self.value, other, order);
        product.add_derivatives(other.value, self, order);
        for (place, (row, column)) in order.pairs() {
            Self::add_product(&mut product.curvatures[place], self.slopes[row], other.slopes[column]);
            Self::add_product(&mut product.curvatures[place], self.slopes[column], other.slopes[row]);
        }
        product
    }

    /// `None` if no member has the root.
    fn power(&self, Exponent { above, below }: Exponent, order: Order) -> Option<Self> {
        let root = if below == 1 { self.value } else { self.value.root(below)? };
        let lowered = |times: i32| match above - times * below as i32 {
            exponent @ 0.. => root.pow(exponent.unsigned_abs()),
            exponent => Interval::ONE / root.pow(exponent.unsigned_abs()),
        };
        if order.axes.is_empty() {
            return Some(Jet { value: lowered(0), ..Jet::ZERO });
        }
        let exponent = Interval::point(above.into()) / Interval::point(below.into());
        let bend = if order.has_curvature {
            exponent * (exponent - Interval::ONE) * lowered(2)
        } else {
            Interval::ZERO
        };
        Some(self.chained(lowered(0), [exponent * lowered(1), bend], order))
    }

    /// `None` if no member has a value.
    fn call(&self, function: Elementary, order: Order) -> Option<Self> {
        let value = function.on(self.value)?;
        Some(self.chained(value, function.derivatives(self.value, value), order))
    }

    /// The chain rule, for a function of this jet with that value and those first two derivatives.
    fn chained(&self, value: Interval, [slope, bend]: [Interval; 2], order: Order) -> Self {
        let mut outer = Jet { value, ..Jet::ZERO };
        outer.add_derivatives(slope, self, order);
        for (place, (row, column)) in order.pairs() {
            let slopes =
                if row == column { self.slopes[row].pow(2) } else { self.slopes[row] * self.slopes[column] };
            Self::add_product(&mut outer.curvatures[place], bend, slopes);
        }
        outer
    }
}

/// The jets of all nodes, in a buffer that serves box after box.
#[derive(Default)]
pub(super) struct Jets<const AXES: usize = MAX_DIMENSION, const PAIRS: usize = CUBE_PAIRS>(
    Vec<Jet<AXES, PAIRS>>,
);

impl<const AXES: usize, const PAIRS: usize> Jets<AXES, PAIRS> {
    pub(super) fn of(&self, node: NodeId) -> &Jet<AXES, PAIRS> {
        &self.0[node.0]
    }

    /// Unless the result is [`Regularity::Undefined`], every node has its jet afterwards.
    pub(super) fn evaluate(
        &mut self,
        graph: &Graph,
        sides: &[Interval],
        order: Order,
        budget: &Budget,
    ) -> Budgeted<Regularity> {
        self.evaluate_narrowing(graph, sides, order, |_, _| {}, budget)
    }

    /// `narrow` may tighten the jet of each sum, given its place, for as long as all nodes are smooth.
    pub(super) fn evaluate_narrowing(
        &mut self,
        graph: &Graph,
        sides: &[Interval],
        order: Order,
        narrow: impl Fn(NodeId, &mut Jet<AXES, PAIRS>),
        budget: &Budget,
    ) -> Budgeted<Regularity> {
        budget.spend(graph.len() * (4 + order.axes.len() + 2 * order.pair_count()))?;
        self.0.clear();
        let mut regularity = Regularity::Smooth;
        for (node, weights) in &graph.0 {
            let mut jet = match *node {
                Node::One => Jet { value: Interval::ONE, ..Jet::ZERO },
                Node::Pi => Jet { value: PI, ..Jet::ZERO },
                Node::Call(function, argument) => {
                    budget.charge(CALL_STEPS);
                    let Some(call) = self.of(argument).call(function, order) else {
                        return Ok(Regularity::Undefined);
                    };
                    if function == Elementary::Log && self.of(argument).value.contains(0.0) {
                        regularity = Regularity::Rough;
                    }
                    call
                }
                Node::Coordinate(axis) => {
                    let mut jet = Jet { value: sides[axis], ..Jet::ZERO };
                    if let Some(place) = order.axes.iter().position(|&other| other == axis) {
                        jet.slopes[place] = Interval::ONE;
                    }
                    jet
                }
                Node::Sum(ref terms) => {
                    terms.iter().zip(weights).fold(Jet::ZERO, |mut sum, (term, &weight)| {
                        Jet::<AXES, PAIRS>::add_product(&mut sum.value, weight, self.of(term.0).value);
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
            if regularity == Regularity::Smooth && matches!(node, Node::Sum(terms) if terms.len() > 1) {
                narrow(NodeId(self.0.len()), &mut jet);
            }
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
