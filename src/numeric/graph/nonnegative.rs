//! Proves, box by box, that a function is never negative, even if it touches zero.
//!
//! Subdivision alone never ends at a point of equality. So a box on which the function is monotone shrinks to its
//! lowest face, and one on which it curves upwards is settled by the exact value and slopes at one point.

use super::curvature::curves_upwards;
use super::exact::signs_at;
use super::jet::{Jet, Jets, Order, Regularity};
use super::{Graph, MAX_DIMENSION, NodeId, Sides};
use crate::algebra::real::Interval;
use crate::algebra::{Rational, Sign};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::Map;
use crate::tuning::numeric::graph::{EXACT_STEPS, LONGEST_DENOMINATOR, NARROWEST, WIDEST_RATIO};

pub(crate) enum Progress {
    Open,
    Proved,
    /// There is a counterexample, or nearly one.
    False,
    /// This box is too small to be split.
    Stuck(Sides),
}

/// The proof that `goal >= 0` wherever the graph is defined and each hypothesis is not negative.
pub(crate) struct Proof {
    pub(crate) graph: Graph,
    goal: NodeId,
    hypotheses: Vec<NodeId>,
    waiting: Vec<Sides>,
    jets: Jets,
    /// What [`signs_at`] gave, unless that took too long.
    exact_signs: Map<Query, Option<Vec<Sign>>>,
}

/// A point and some axes.
type Query = (Vec<Rational>, Vec<usize>);

/// What became of the attempt to settle a box without splitting it.
enum Descent {
    Settled,
    /// The lowest values lie on this face, which is best split along this axis.
    Face(Sides, Option<usize>),
}

fn width(side: Interval) -> f64 {
    side.upper - side.lower
}

fn open_axes(sides: &Sides) -> Vec<usize> {
    (0..MAX_DIMENSION).filter(|&axis| width(sides[axis]) > 0.0).collect()
}

fn widest_axis(sides: &Sides) -> usize {
    (0..MAX_DIMENSION).max_by(|&a, &b| width(sides[a]).total_cmp(&width(sides[b]))).unwrap_or(0)
}

fn centre(sides: &Sides) -> Sides {
    sides.map(|side| Interval::point(side.lower.midpoint(side.upper)))
}

impl Proof {
    pub(crate) fn new(graph: Graph, goal: NodeId, hypotheses: Vec<NodeId>) -> Proof {
        let cube = std::array::from_fn(|axis| Interval::new(if graph.uses(axis) { 0.0 } else { 1.0 }, 1.0));
        Proof {
            graph,
            goal,
            hypotheses,
            waiting: vec![cube],
            jets: Jets::default(),
            exact_signs: Map::default(),
        }
    }

    /// Deals with one more box. After an error, that box is still to be dealt with.
    pub(crate) fn advance(&mut self, budget: &Budget) -> Budgeted<Progress> {
        let Some(&sides) = self.waiting.last() else { return Ok(Progress::Proved) };
        let regularity = self.jets.evaluate(&self.graph, &sides, Order::VALUES, budget)?;
        if self.is_harmless(regularity) {
            self.waiting.pop();
            return Ok(Progress::Open);
        }
        // A hypothesis that rules out the lowest face says nothing about the rest of the box.
        let may_shrink = self.meets_hypotheses();
        let descent = if regularity == Regularity::Rough {
            Descent::Face(sides, None)
        } else {
            self.descend(sides, budget)?
        };
        let (sides, axis) = match descent {
            Descent::Settled => {
                self.waiting.pop();
                return Ok(Progress::Open);
            }
            Descent::Face(face, axis) if may_shrink => (face, axis),
            Descent::Face(..) => (sides, None),
        };
        let regularity = self.jets.evaluate(&self.graph, &centre(&sides), Order::VALUES, budget)?;
        if regularity == Regularity::Smooth
            && self.meets_hypotheses()
            && self.jets.of(self.goal).value.upper < 0.0
        {
            return Ok(Progress::False);
        }
        let widest = widest_axis(&sides);
        if width(sides[widest]) < NARROWEST {
            return Ok(Progress::Stuck(sides));
        }
        let axis =
            axis.filter(|&axis| WIDEST_RATIO * width(sides[axis]) > width(sides[widest])).unwrap_or(widest);
        let Interval { lower, upper } = sides[axis];
        self.waiting.pop();
        for half in [Interval::new(lower.midpoint(upper), upper), Interval::new(lower, lower.midpoint(upper))]
        {
            self.waiting.push_mut(sides)[axis] = half;
        }
        Ok(Progress::Open)
    }

    /// Whether the values that were just enclosed leave no counterexample.
    fn is_harmless(&self, regularity: Regularity) -> bool {
        regularity == Regularity::Undefined
            || self.jets.of(self.goal).value.lower >= 0.0
            || self.hypotheses.iter().any(|&node| self.jets.of(node).value.upper < 0.0)
    }

    fn meets_hypotheses(&self) -> bool {
        self.hypotheses.iter().all(|&node| self.jets.of(node).value.lower >= 0.0)
    }

    /// The goal's jet, on a part of a box that is not rough.
    fn jet(&mut self, sides: &Sides, order: Order, budget: &Budget) -> Budgeted<(Jet, Regularity)> {
        let regularity = self.jets.evaluate(&self.graph, sides, order, budget)?;
        if regularity <= Regularity::Rough {
            return Err(Reason::Incomplete);
        }
        Ok((*self.jets.of(self.goal), regularity))
    }

    /// Moves to ever lower faces, and tries to show that the goal is not negative on the last.
    fn descend(&mut self, mut sides: Sides, budget: &Budget) -> Budgeted<Descent> {
        loop {
            let axes = &open_axes(&sides)[..];
            let (mut jet, regularity) = self.jet(&sides, Order { axes, has_curvature: true }, budget)?;
            if jet.value.lower >= 0.0 {
                return Ok(Descent::Settled);
            }
            let is_smooth = regularity == Regularity::Smooth;
            if is_smooth && !axes.is_empty() && self.taylor_bound(&mut jet, &sides, axes, budget)? >= 0.0 {
                return Ok(Descent::Settled);
            }
            let face = self.lowest_face(&jet, &sides, axes, is_smooth, budget)?;
            if face != sides {
                sides = face;
            } else if is_smooth && self.rests_on_a_point(&jet, &sides, axes, budget)? {
                return Ok(Descent::Settled);
            } else {
                return Ok(Descent::Face(sides, most_curved_axis(&jet, &sides, axes).filter(|_| is_smooth)));
            }
        }
    }

    /// A lower bound by Taylor's formula around the centre, which also narrows the jet's slopes.
    fn taylor_bound(
        &mut self,
        jet: &mut Jet,
        sides: &Sides,
        axes: &[usize],
        budget: &Budget,
    ) -> Budgeted<f64> {
        let middle = centre(sides);
        let (tangent, _) = self.jet(&middle, Order { axes, has_curvature: false }, budget)?;
        let steps = Vec::from_iter(axes.iter().map(|&axis| sides[axis] - middle[axis]));
        let (mut linear, mut quadratic, mut by_slopes) = (tangent.value, Interval::ZERO, tangent.value);
        for (row, &step) in steps.iter().enumerate() {
            let changes = steps.iter().enumerate().map(|(column, &other)| jet.curvature(row, column) * other);
            let (narrowed, own) =
                (changes.fold(tangent.slopes[row], |sum, change| sum + change), jet.slopes[row]);
            jet.slopes[row] = Interval::new(own.lower.max(narrowed.lower), own.upper.min(narrowed.upper));
            linear = linear + tangent.slopes[row] * step;
            by_slopes = by_slopes + jet.slopes[row] * step;
            quadratic = quadratic + Interval::point(0.5) * jet.curvature(row, row) * step.pow(2);
            for (column, &other) in steps[..row].iter().enumerate() {
                quadratic = quadratic + jet.curvature(row, column) * (step * other);
            }
        }
        let is_convex = linear.lower >= 0.0 && curves_upwards(jet, &vec![None; axes.len()]);
        Ok(if is_convex { linear.lower } else { (linear + quadratic).lower.max(by_slopes.lower) })
    }

    /// Along each axis on which the goal is monotone, only the lower end is left.
    fn lowest_face(
        &mut self,
        jet: &Jet,
        sides: &Sides,
        axes: &[usize],
        is_smooth: bool,
        budget: &Budget,
    ) -> Budgeted<Sides> {
        let mut face = *sides;
        for (place, &axis) in axes.iter().enumerate() {
            let Interval { lower, upper } = sides[axis];
            let mut rises = jet.slopes[place].lower >= 0.0;
            // A goal that starts flat from a wall of the cube still rises, if it curves upwards.
            if !rises && is_smooth && lower == 0.0 && jet.curvature(place, place).lower >= 0.0 {
                let mut wall = *sides;
                wall[axis] = Interval::ZERO;
                rises = self.jet(&wall, Order { axes: &[axis], has_curvature: false }, budget)?.0.slopes[0]
                    .lower
                    >= 0.0;
            }
            if rises || jet.slopes[place].upper <= 0.0 {
                face[axis] = Interval::point(if rises { lower } else { upper });
            }
        }
        Ok(face)
    }

    /// Whether the goal is not negative at the simplest point of the box, and neither falls nor curves downwards
    /// on the way from there to any other.
    fn rests_on_a_point(
        &mut self,
        jet: &Jet,
        sides: &Sides,
        axes: &[usize],
        budget: &Budget,
    ) -> Budgeted<bool> {
        let Some(point) = sides.iter().map(|&side| simplest_member(side)).collect::<Option<Vec<_>>>() else {
            return Ok(false);
        };
        let around: Sides = std::array::from_fn(|axis| Interval::from(&point[axis]));
        let direction = |&axis: &usize| match around[axis] {
            at if at == Interval::point(sides[axis].lower) => Some(Sign::Positive),
            at => (at == Interval::point(sides[axis].upper)).then_some(Sign::Negative),
        };
        let directions = Vec::from_iter(axes.iter().map(direction));
        if !curves_upwards(jet, &directions) {
            return Ok(false);
        }
        // The value may be positive, and each slope may point into the box.
        let allowed = Vec::from_iter([Some(Sign::Positive)].into_iter().chain(directions));
        let fits = |(sign, allowed): (Sign, &Option<Sign>)| sign == Sign::Zero || Some(sign) == *allowed;
        let (near, _) = self.jet(&around, Order { axes, has_curvature: false }, budget)?;
        let rough_signs =
            [near.value].into_iter().chain(near.slopes).map(|range| range.sign().unwrap_or(Sign::Zero));
        if !rough_signs.zip(&allowed).all(fits) {
            return Ok(false);
        }
        let key = (point, axes.to_vec());
        if !self.exact_signs.contains_key(&key) {
            let signs =
                budget.attempt(EXACT_STEPS, || signs_at(&self.graph, self.goal, &key.0, axes, budget))?;
            self.exact_signs.insert(key.clone(), signs);
        }
        Ok(self.exact_signs[&key].as_ref().is_some_and(|signs| signs.iter().copied().zip(&allowed).all(fits)))
    }
}

/// The axis that adds most to the error of Taylor's formula.
fn most_curved_axis(jet: &Jet, sides: &Sides, axes: &[usize]) -> Option<usize> {
    let error = |row: usize| {
        let size = |range: Interval| range.upper.max(-range.lower);
        let parts = axes
            .iter()
            .enumerate()
            .map(|(column, &other)| size(jet.curvature(row, column)) * width(sides[other]));
        parts.sum::<f64>() * width(sides[axes[row]])
    };
    (0..axes.len()).max_by(|&a, &b| error(a).total_cmp(&error(b))).map(|place| axes[place])
}

/// The fraction with the least denominator in a side of the unit cube, if that is short or the side is a point.
fn simplest_member(side: Interval) -> Option<Rational> {
    if width(side) == 0.0 {
        return Rational::from_f64(side.lower);
    }
    // The ends of a side are dyadic and short, so these products are exact.
    let numerator = |denominator: f64| {
        Some((side.lower * denominator).ceil()).filter(|&above| above <= side.upper * denominator)
    };
    (1..=LONGEST_DENOMINATOR).find_map(|below| {
        Some(Rational::new((numerator(below.into())? as i64).into(), i64::from(below).into()))
    })
}
