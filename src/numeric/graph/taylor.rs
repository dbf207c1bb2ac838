//! Encloses every node of a graph on any small box, by Taylor's formula of second order around the centre.

use super::jet::{Jet, Jets, Order, Regularity};
use super::{Graph, NodeId};
use crate::algebra::real::Interval;
use crate::budget::{Budget, Budgeted};

/// The most coordinates.
pub(crate) const TAYLOR_AXES: usize = 6;
const PAIRS: usize = TAYLOR_AXES * (TAYLOR_AXES + 1) / 2;

type Whole = Jet<TAYLOR_AXES, PAIRS>;

/// One node on the box.
pub(crate) struct TaylorForm {
    pub(crate) range: Interval,
    /// Zero along a side that is a point.
    pub(crate) slopes: [Interval; TAYLOR_AXES],
    /// About what each axis adds to the width of the range.
    pub(crate) errors: [f64; TAYLOR_AXES],
}

#[derive(Default)]
pub(crate) struct TaylorForms {
    whole: Jets<TAYLOR_AXES, PAIRS>,
    centre: Jets<TAYLOR_AXES, 0>,
    /// The axes whose sides are no points, each with the way from the centre to the rest of its side.
    axes: Vec<usize>,
    steps: Vec<Interval>,
}

fn size(range: Interval) -> f64 {
    range.upper.max(-range.lower)
}

fn meet(a: Interval, b: Interval) -> Interval {
    Interval::new(a.lower.max(b.lower), a.upper.min(b.upper))
}

impl TaylorForms {
    /// Tells whether every node is smooth on the box, which must be bounded. Only then are there forms.
    pub(crate) fn evaluate(&mut self, graph: &Graph, sides: &[Interval], budget: &Budget) -> Budgeted<bool> {
        let centre =
            Vec::from_iter(sides.iter().map(|side| Interval::point(side.lower.midpoint(side.upper))));
        self.axes = (0..sides.len()).filter(|&axis| sides[axis].lower < sides[axis].upper).collect();
        self.steps = self.axes.iter().map(|&axis| sides[axis] - centre[axis]).collect();
        let order = |has_curvature| Order { axes: &self.axes, has_curvature };
        if self.centre.evaluate(graph, &centre, order(false), budget)? != Regularity::Smooth {
            return Ok(false);
        }
        // Terms cancel in sums, and an enclosure that misses this grows with every later operation.
        let narrow = |node: NodeId, whole: &mut Whole| narrow(whole, self.centre.of(node), &self.steps);
        Ok(self.whole.evaluate_narrowing(graph, sides, order(true), narrow, budget)? == Regularity::Smooth)
    }

    pub(crate) fn of(&self, node: NodeId) -> TaylorForm {
        let (mut whole, centre) = (*self.whole.of(node), self.centre.of(node));
        narrow(&mut whole, centre, &self.steps);
        let mut form = TaylorForm {
            range: whole.value,
            slopes: [Interval::ZERO; TAYLOR_AXES],
            errors: [0.0; TAYLOR_AXES],
        };
        for (row, (&axis, &step)) in self.axes.iter().zip(&self.steps).enumerate() {
            let slope = whole.slopes[row];
            form.slopes[axis] = slope;
            form.errors[axis] = size(step) * (slope.upper - slope.lower + size(centre.slopes[row]) / 2.0);
        }
        form
    }
}

/// Tightens a jet on the box by Taylor's formula, for its slopes and then for its value.
fn narrow(whole: &mut Whole, centre: &Jet<TAYLOR_AXES, 0>, steps: &[Interval]) {
    let (mut second_order, mut first_order) = (centre.value, centre.value);
    let add = |sum: Interval, a: Interval, b: Interval| {
        if a == Interval::ZERO { sum } else { sum.plus_product(a, b) }
    };
    for (row, &step) in steps.iter().enumerate() {
        let across =
            |sum, (column, &other): (usize, &Interval)| add(sum, whole.curvature(row, column), other);
        let earlier = steps[..row].iter().enumerate().fold(centre.slopes[row], across);
        let slope = steps.iter().enumerate().skip(row).fold(earlier, across);
        whole.slopes[row] = meet(whole.slopes[row], slope);
        first_order = add(first_order, whole.slopes[row], step);
        let half_square = Interval::new(0.0, (size(step) * size(step) * 0.500_000_1).max(f64::MIN_POSITIVE));
        second_order = add(add(second_order, earlier, step), whole.curvature(row, row), half_square);
    }
    whole.value = meet(whole.value, meet(first_order, second_order));
}
