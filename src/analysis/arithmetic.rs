//! Evaluates a graph, and the slopes of a node, in any kind of number.

use crate::algebra::Rational;
use crate::algebra::real::{Elementary, Estimate, Interval, Precision};
use crate::budget::{Budgeted, Reason};
use crate::numeric::graph::{Exponent, Graph, Node, NodeId};

/// An operation that has no result, or cannot enclose it, is [`Reason::Incomplete`].
pub(super) trait Arithmetic: Copy {
    type Number: Clone;

    fn constant(self, value: Estimate) -> Self::Number;
    fn plus(self, a: &Self::Number, b: &Self::Number) -> Budgeted<Self::Number>;
    fn times(self, a: &Self::Number, b: &Self::Number) -> Budgeted<Self::Number>;
    fn power(self, base: &Self::Number, exponent: Exponent) -> Budgeted<Self::Number>;
    fn call(self, function: Elementary, argument: &Self::Number) -> Budgeted<Self::Number>;

    /// A weight of a sum, which the graph also has in doubles.
    fn weight(self, exact: &Rational, _near: Interval) -> Self::Number {
        self.constant(exact.clone().into())
    }
}

impl Arithmetic for Precision<'_> {
    type Number = Estimate;

    fn constant(self, value: Estimate) -> Estimate {
        value
    }

    fn plus(self, a: &Estimate, b: &Estimate) -> Budgeted<Estimate> {
        Precision::plus(self, a, b)
    }

    fn times(self, a: &Estimate, b: &Estimate) -> Budgeted<Estimate> {
        Precision::times(self, a, b)
    }

    fn power(self, base: &Estimate, exponent: Exponent) -> Budgeted<Estimate> {
        Precision::power(self, base, exponent.above.into(), exponent.below)
    }

    fn call(self, function: Elementary, argument: &Estimate) -> Budgeted<Estimate> {
        Precision::call(self, function, argument)
    }
}

/// Plain doubles, which only propose. Their user counts the steps.
#[derive(Clone, Copy)]
pub(super) struct Guessing;

fn finite(value: f64) -> Budgeted<f64> {
    if value.is_finite() { Ok(value) } else { Err(Reason::Incomplete) }
}

impl Arithmetic for Guessing {
    type Number = f64;

    fn constant(self, value: Estimate) -> f64 {
        value.to_f64()
    }

    fn weight(self, _exact: &Rational, near: Interval) -> f64 {
        near.lower.midpoint(near.upper)
    }

    fn plus(self, a: &f64, b: &f64) -> Budgeted<f64> {
        finite(a + b)
    }

    fn times(self, a: &f64, b: &f64) -> Budgeted<f64> {
        finite(a * b)
    }

    fn power(self, &base: &f64, Exponent { above, below }: Exponent) -> Budgeted<f64> {
        let root = match below {
            1 => base,
            _ if below % 2 == 0 => base.powf(f64::from(below).recip()),
            _ => base.abs().powf(f64::from(below).recip()).copysign(base),
        };
        finite(root.powi(above))
    }

    fn call(self, function: Elementary, argument: &f64) -> Budgeted<f64> {
        finite(function.guess(*argument))
    }
}

/// `None` for a result that is incomplete.
pub(super) fn if_known<T>(result: Budgeted<T>) -> Budgeted<Option<T>> {
    match result {
        Err(Reason::Incomplete) => Ok(None),
        other => other.map(Some),
    }
}

/// The values of a graph's nodes at a point, each found when it is first asked for.
pub(super) struct Values<'a, A: Arithmetic> {
    graph: &'a Graph,
    arithmetic: A,
    point: &'a [A::Number],
    values: Vec<Option<A::Number>>,
}

impl<'a, A: Arithmetic> Values<'a, A> {
    pub(super) fn new(graph: &'a Graph, arithmetic: A, point: &'a [A::Number]) -> Self {
        Values { graph, arithmetic, point, values: Vec::with_capacity(graph.len()) }
    }

    /// `None` if the node, or one that it uses, may be undefined.
    pub(super) fn of(&mut self, node: NodeId) -> Budgeted<Option<&A::Number>> {
        while self.values.len() <= node.index() {
            let value = if_known(self.compute(self.values.len()))?;
            self.values.push(value);
        }
        Ok(self.values[node.index()].as_ref())
    }

    fn known(&self, node: NodeId) -> Budgeted<&A::Number> {
        self.values[node.index()].as_ref().ok_or(Reason::Incomplete)
    }

    fn compute(&self, place: usize) -> Budgeted<A::Number> {
        let (arithmetic, (node, weights)) = (self.arithmetic, self.graph.at(place));
        match *node {
            Node::One => Ok(arithmetic.constant(Estimate::ONE)),
            Node::Pi => Ok(arithmetic.constant(Estimate::PI)),
            Node::Coordinate(axis) => Ok(self.point[axis].clone()),
            Node::Sum(ref terms) => {
                let zero = arithmetic.weight(&Rational::ZERO, Interval::ZERO);
                terms.iter().zip(weights).try_fold(zero, |sum, ((term, exact), &near)| {
                    arithmetic
                        .plus(&sum, &arithmetic.times(&arithmetic.weight(exact, near), self.known(*term)?)?)
                })
            }
            Node::Product(a, b) => arithmetic.times(self.known(a)?, self.known(b)?),
            Node::Power(base, exponent) => arithmetic.power(self.known(base)?, exponent),
            Node::Call(function, argument) => arithmetic.call(function, self.known(argument)?),
        }
    }

    /// For each axis that the node depends on, its slope, unless that may not exist. The node must have its value.
    pub(super) fn slopes(&self, goal: NodeId) -> Budgeted<Vec<(usize, Option<A::Number>)>> {
        let arithmetic = self.arithmetic;
        // How fast the goal changes with each node that it uses.
        let (mut rates, mut slopes) = (vec![None::<Option<A::Number>>; goal.index() + 1], Vec::new());
        rates[goal.index()] = Some(Some(arithmetic.weight(&Rational::ONE, Interval::ONE)));
        for place in (0..=goal.index()).rev() {
            let Some(rate) = rates[place].take() else { continue };
            let mut pass_on = |to: NodeId, slope: Budgeted<A::Number>| {
                let share = slope
                    .and_then(|slope| arithmetic.times(rate.as_ref().ok_or(Reason::Incomplete)?, &slope));
                let total = match rates[to.index()].take() {
                    None => share,
                    Some(earlier) => {
                        share.and_then(|share| arithmetic.plus(&earlier.ok_or(Reason::Incomplete)?, &share))
                    }
                };
                if_known(total).map(|total| rates[to.index()] = Some(total))
            };
            match self.graph.at(place) {
                (Node::One | Node::Pi, _) => {}
                (&Node::Coordinate(axis), _) => slopes.push((axis, rate)),
                (Node::Sum(terms), weights) => {
                    let mut terms = terms.iter().zip(weights);
                    terms.try_for_each(|((term, exact), &near)| {
                        pass_on(*term, Ok(arithmetic.weight(exact, near)))
                    })?
                }
                (&Node::Product(a, b), _) => {
                    pass_on(a, self.known(b).cloned())?;
                    pass_on(b, self.known(a).cloned())?;
                }
                (&Node::Power(base, exponent), _) => pass_on(base, self.slope_of_power(base, exponent))?,
                (&Node::Call(function, argument), _) => {
                    pass_on(argument, self.slope_of_call(function, argument, place))?
                }
            }
        }
        Ok(slopes)
    }

    fn slope_of_power(&self, base: NodeId, exponent: Exponent) -> Budgeted<A::Number> {
        let lowered = Exponent { above: exponent.above - exponent.below as i32, ..exponent };
        let near = Interval::point(f64::from(exponent.above) / f64::from(exponent.below));
        self.arithmetic.times(
            &self.arithmetic.weight(&exponent.into(), near),
            &self.arithmetic.power(self.known(base)?, lowered)?,
        )
    }

    fn slope_of_call(&self, function: Elementary, argument: NodeId, place: usize) -> Budgeted<A::Number> {
        let (arithmetic, argument) = (self.arithmetic, self.known(argument)?);
        let whole = |value: i32| arithmetic.weight(&i64::from(value).into(), Interval::point(value.into()));
        match function {
            Elementary::Exp => self.values[place].clone().ok_or(Reason::Incomplete),
            Elementary::Log => arithmetic.power(argument, Exponent::RECIPROCAL),
            Elementary::Sin => arithmetic.call(Elementary::Cos, argument),
            Elementary::Cos => arithmetic.times(&whole(-1), &arithmetic.call(Elementary::Sin, argument)?),
            Elementary::Atan => arithmetic.power(
                &arithmetic.plus(&whole(1), &arithmetic.times(argument, argument)?)?,
                Exponent::RECIPROCAL,
            ),
        }
    }
}
