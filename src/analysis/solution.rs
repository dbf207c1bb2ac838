//! Proves that a system has a solution near a point, and encloses it to any precision.
//!
//! Most coordinates become short fractions. The others are a simple root of some equations, by Krawczyk's test.

use std::sync::Arc;

use super::arithmetic::{Guessing, Values, if_known};
use super::system::System;
use crate::algebra::real::{Ball, Estimate, Precision};
use crate::algebra::{Int, Rational, Relation};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::Map;
use crate::formula::term::TermId;
use crate::numeric::graph::NodeId;
use crate::numeric::{Matrix, simple_fraction};
use crate::tuning::analysis::{FIRST_BITS, NEWTON_STEPS, SHORT_DENOMINATOR, SNAPPING, TOLERANCES};

pub(super) struct Solution {
    system: Arc<System>,
    point: Vec<Estimate>,
    root: Option<Root>,
}

/// Equations that have just one root along some axes, within the point's balls.
struct Root {
    equations: Vec<NodeId>,
    axes: Vec<usize>,
    /// About the inverse of their Jacobian.
    inverse: Matrix,
}

/// Whether the conditions hold at an exact point, if some precision tells.
pub(super) fn truth_at(system: &System, point: &[Estimate], precision: Precision) -> Budgeted<Option<bool>> {
    match truth_within(system, point, &[], precision)? {
        None => truth_within(system, point, &[], Precision { bits: 8 * precision.bits, ..precision }),
        known => Ok(known),
    }
}

/// Whether the conditions hold throughout the point's balls, or one fails throughout. The `proved` ones are left out.
fn truth_within(
    system: &System,
    point: &[Estimate],
    proved: &[NodeId],
    precision: Precision,
) -> Budgeted<Option<bool>> {
    let (mut values, mut truth) = (Values::new(&system.graph, precision, point), Some(true));
    for condition in
        system.conditions.iter().filter(|each| each.relation != Relation::Eq || !proved.contains(&each.node))
    {
        match values.of(condition.node)?.map(|value| precision.sign(value)).transpose()?.flatten() {
            Some(sign) if !condition.relation.holds(sign) => return Ok(Some(false)),
            Some(_) => {}
            None => truth = None,
        }
    }
    Ok(truth)
}

fn rounded(value: f64, tolerance: f64, is_whole: bool) -> Estimate {
    let fraction = if is_whole {
        Rational::from_f64(value.round())
    } else {
        simple_fraction(value, tolerance * value.abs().max(1.0))
    };
    fraction.unwrap_or_default().into()
}

impl Solution {
    /// The conditions must hold at the point.
    pub(super) fn exact(system: Arc<System>, point: Vec<Estimate>) -> Solution {
        Solution { system, point, root: None }
    }

    pub(super) fn near(system: &Arc<System>, guess: &[f64], budget: &Budget) -> Budgeted<Option<Solution>> {
        let precision = Precision { bits: FIRST_BITS, budget };
        let round = |tolerance| {
            Vec::from_iter(
                guess
                    .iter()
                    .zip(&system.is_whole)
                    .map(|(&value, &is_whole)| rounded(value, tolerance, is_whole)),
            )
        };
        for point in TOLERANCES.map(round) {
            budget.spend(30 * guess.len())?;
            if truth_within(system, &point, &[], precision)? == Some(true) {
                return Ok(Some(Solution::exact(system.clone(), point)));
            }
        }
        // A coordinate that seems to be a short fraction is first taken for one, as the root may be singular there.
        let snapped = round(SNAPPING);
        let is_short = |axis: usize| {
            snapped[axis].as_rational().is_some_and(|value| value.denominator().to_f64() <= SHORT_DENOMINATOR)
        };
        for snaps in [true, false].into_iter().filter(|_| system.equations().next().is_some()) {
            let (mut point, is_fixed) = (round(TOLERANCES[TOLERANCES.len() - 2]), |axis| {
                system.is_whole[axis] || (snaps && is_short(axis))
            });
            (0..point.len())
                .filter(|&axis| is_fixed(axis))
                .for_each(|axis| point[axis] = snapped[axis].clone());
            let free = Vec::from_iter((0..point.len()).filter(|&axis| !is_fixed(axis)));
            if let Some(Some(solution)) = if_known(Solution::prove(system, point, &free, precision))? {
                return Ok(Some(solution));
            }
        }
        Ok(None)
    }

    fn prove(
        system: &Arc<System>,
        mut point: Vec<Estimate>,
        free: &[usize],
        precision: Precision,
    ) -> Budgeted<Option<Solution>> {
        let root = Root::through(system, &point, free, precision.budget)?;
        let mut reach = Estimate::ZERO;
        for _ in 0..NEWTON_STEPS {
            let steps = root.newton_steps(system, &point, precision)?;
            reach = Rational::from_f64(steps.iter().fold(1e-30, |sum, step| sum + 4.0 * step.to_f64().abs()))
                .ok_or(Reason::Incomplete)?
                .into();
            for (&axis, step) in root.axes.iter().zip(&steps) {
                point[axis] = Estimate::Near(precision.ball(&precision.minus(&point[axis], step)?)?.centre());
            }
        }
        let spread = precision.between(&reach.negated(), &reach)?;
        root.axes
            .iter()
            .try_for_each(|&axis| precision.plus(&point[axis], &spread).map(|wide| point[axis] = wide))?;
        let image = root.krawczyk(system, &point, precision)?;
        for &axis in &root.axes {
            let [outer, inner] = [precision.ball(&point[axis])?, precision.ball(&image[axis])?];
            if !outer.holds(&Ball { radius: &inner.radius + &Int::ONE, ..inner }) {
                return Ok(None);
            }
        }
        let is_solution = truth_within(system, &image, &root.equations, precision)? == Some(true);
        Ok(is_solution.then(|| Solution { system: system.clone(), point: image, root: Some(root) }))
    }

    /// Whether each coordinate that stands for a whole number is one.
    pub(super) fn is_whole_where_due(&self) -> bool {
        let is_whole = |value: &Estimate| value.as_rational().is_some_and(Rational::is_integer);
        self.point.iter().zip(&self.system.is_whole).all(|(value, &is_due)| !is_due || is_whole(value))
    }

    /// The value of each variable.
    pub(super) fn values(&self, precision: Precision) -> Budgeted<Map<TermId, Estimate>> {
        let mut point = self.point.clone();
        if let Some(root) = &self.root {
            // Each step keeps the root, and multiplies the radius by about the error of the inverse.
            let mut widest = isize::MAX;
            loop {
                point = root.krawczyk(&self.system, &point, precision)?;
                let radii =
                    root.axes.iter().map(|&axis| precision.ball(&point[axis]).map(|ball| ball.radius_bits()));
                let now = radii.collect::<Budgeted<Vec<_>>>()?.into_iter().max().unwrap_or(isize::MAX);
                if now >= std::mem::replace(&mut widest, now) || now < -2 * precision.bits as isize {
                    break;
                }
            }
        }
        let mut values = Values::new(&self.system.graph, precision, &point);
        let value = |&(variable, node): &(TermId, NodeId)| {
            Ok((variable, values.of(node)?.ok_or(Reason::Incomplete)?.clone()))
        };
        self.system.variables.iter().map(value).collect()
    }
}

impl Root {
    /// As many equations and `free` axes as have a regular Jacobian at the point.
    fn through(system: &System, point: &[Estimate], free: &[usize], budget: &Budget) -> Budgeted<Root> {
        let (point, equations) =
            (Vec::from_iter(point.iter().map(Estimate::to_f64)), Vec::from_iter(system.equations()));
        let (mut values, mut jacobian) =
            (Values::new(&system.graph, Guessing, &point), Matrix::zero(equations.len(), free.len()));
        for (row, &equation) in equations.iter().enumerate() {
            budget.spend(3 * system.graph.len())?;
            values.of(equation)?.ok_or(Reason::Incomplete)?;
            for (axis, slope) in values.slopes(equation)? {
                free.binary_search(&axis)
                    .into_iter()
                    .for_each(|column| jacobian[row][column] = slope.unwrap_or(0.0));
            }
        }
        let pivots = jacobian.clone().pivots(budget)?;
        let mut square = Matrix::zero(pivots.len(), pivots.len());
        for (row, own) in pivots.iter().enumerate() {
            pivots
                .iter()
                .enumerate()
                .for_each(|(column, other)| square[row][column] = jacobian[own.0][other.1]);
        }
        let inverse = square.inverse(budget)?.filter(|_| !pivots.is_empty()).ok_or(Reason::Incomplete)?;
        let (equations, axes) =
            pivots.into_iter().map(|(row, column)| (equations[row], free[column])).unzip();
        Ok(Root { equations, axes, inverse })
    }

    /// The inverse times a vector.
    fn divided(&self, vector: &[Estimate], precision: Precision) -> Budgeted<Vec<Estimate>> {
        let entry = |row: usize| {
            self.inverse[row].iter().zip(vector).try_fold(Estimate::ZERO, |sum, (&weight, value)| {
                if value.is_zero() || weight == 0.0 {
                    return Ok(sum);
                }
                let weight = Estimate::Near(Ball::from_f64(weight).ok_or(Reason::Incomplete)?);
                precision.plus(&sum, &precision.times(&weight, value)?)
            })
        };
        (0..self.axes.len()).map(entry).collect()
    }

    fn newton_steps(
        &self,
        system: &System,
        point: &[Estimate],
        precision: Precision,
    ) -> Budgeted<Vec<Estimate>> {
        let mut values = Values::new(&system.graph, precision, point);
        let residuals =
            self.equations.iter().map(|&equation| values.of(equation)?.cloned().ok_or(Reason::Incomplete));
        self.divided(&residuals.collect::<Budgeted<Vec<_>>>()?, precision)
    }

    /// Holds every root within the point's balls. If it lies strictly inside those, there is exactly one.
    fn krawczyk(&self, system: &System, point: &[Estimate], precision: Precision) -> Budgeted<Vec<Estimate>> {
        let mut centre = point.to_vec();
        self.axes.iter().try_for_each(|&axis| {
            precision.ball(&point[axis]).map(|ball| centre[axis] = Estimate::Near(ball.centre()))
        })?;
        let (mut values, size) = (Values::new(&system.graph, precision, point), self.axes.len());
        let mut columns = vec![vec![Estimate::ZERO; size]; size];
        for (row, &equation) in self.equations.iter().enumerate() {
            values.of(equation)?.ok_or(Reason::Incomplete)?;
            for (axis, slope) in values.slopes(equation)? {
                if let Some(column) = self.axes.iter().position(|&own| own == axis) {
                    columns[column][row] = slope.ok_or(Reason::Incomplete)?;
                }
            }
        }
        let (mut image, mut steps) = (centre.clone(), self.newton_steps(system, &centre, precision)?);
        for (place, (column, &axis)) in columns.iter().zip(&self.axes).enumerate() {
            let (mut errors, offset) =
                (self.divided(column, precision)?, precision.minus(&point[axis], &centre[axis])?);
            errors[place] = precision.minus(&errors[place], &Estimate::ONE)?;
            for (step, error) in steps.iter_mut().zip(&errors) {
                *step = precision.plus(step, &precision.times(error, &offset)?)?;
            }
        }
        for (&axis, step) in self.axes.iter().zip(&steps) {
            image[axis] = precision.minus(&centre[axis], step)?;
        }
        Ok(image)
    }
}
