//! Levenberg-Marquardt descent, in floating point, on how far a conjunction is from holding.
//!
//! Source for Levenberg-Marquardt: Levenberg, "A method for the solution of certain nonlinear problems in least
//! squares" (1944), as cited in the Ceres Solver manual.

use super::FloatPoly;
use crate::algebra::Relation;
use crate::budget::{Budget, Budgeted};
use crate::tuning::numeric::least_squares::{INNER_ITERATIONS, MAX_ITERATIONS, TOLERANCE};

pub(crate) struct Goal<'a> {
    pub(crate) poly: &'a FloatPoly,
    pub(crate) relation: Relation,
}

/// How far inside its boundary each kind of inequality is asked to be.
#[derive(Clone, Copy)]
pub(crate) struct Margins {
    pub(crate) strict: f64,
    pub(crate) weak: f64,
}

impl Goal<'_> {
    /// The amount by which the polynomial is too large; zero if the goal is met.
    fn residual(&self, point: &[f64], margins: Margins) -> f64 {
        let value = self.poly.value(point);
        match self.relation {
            Relation::Eq => value,
            Relation::Lt => (value + margins.strict).max(0.0),
            Relation::Le => (value + margins.weak).max(0.0),
            Relation::Gt => (value - margins.strict).min(0.0),
            Relation::Ge => (value - margins.weak).min(0.0),
            Relation::Ne if value.abs() < margins.strict => value - margins.strict.copysign(value),
            Relation::Ne => 0.0,
        }
    }
}

pub(crate) struct System<'a> {
    pub(crate) goals: Vec<Goal<'a>>,
    pub(crate) margins: Margins,
    /// Indexed by variable: those that may not move.
    pub(crate) pinned: Vec<bool>,
}

/// The linear model of the unmet goals at a point.
#[derive(Default)]
pub(crate) struct Jacobian {
    entries: Vec<(usize, f64)>,
    /// Where each row ends, and its residual.
    rows: Vec<(usize, f64)>,
}

impl System<'_> {
    fn error(&self, point: &[f64]) -> f64 {
        self.goals.iter().map(|goal| goal.residual(point, self.margins).powi(2)).sum()
    }

    /// Makes equations of the weak inequalities that have no room at `point`. Descent along them converges faster.
    pub(crate) fn hold_tight_goals(&mut self, point: &[f64]) {
        for goal in self.goals.iter_mut().filter(|goal| !goal.relation.is_strict()) {
            if goal.poly.value(point).abs() < 100.0 * TOLERANCE {
                goal.relation = Relation::Eq;
            }
        }
    }

    /// Moves `point` downhill, and returns the norm of the residuals that remain.
    pub(crate) fn descend(&self, point: &mut Vec<f64>, budget: &Budget) -> Budgeted<f64> {
        let cost: usize = self.goals.iter().map(|goal| goal.poly.cost()).sum();
        let (mut error, mut damping, mut stalls) = (self.error(point), 0.1, 0);
        for _ in 0..MAX_ITERATIONS {
            budget.spend(3 * cost + point.len())?;
            if error.is_nan() || error.sqrt() < TOLERANCE || stalls > 8 {
                break;
            }
            let step = self.linearise(point).solve(point.len(), damping, budget)?;
            let trial: Vec<f64> = point.iter().zip(step).map(|(value, step)| value + step).collect();
            let trial_error = self.error(&trial);
            stalls = if trial_error < 0.99 * error { 0 } else { stalls + 1 };
            if trial_error < error {
                (*point, error, damping) = (trial, trial_error, damping / 4.0);
            } else {
                damping = (damping * 8.0).max(1e-9);
            }
        }
        Ok(error.sqrt())
    }

    fn linearise(&self, point: &[f64]) -> Jacobian {
        let mut jacobian = Jacobian::default();
        let mut slots = vec![usize::MAX; point.len()];
        for goal in &self.goals {
            let residual = goal.residual(point, self.margins);
            if residual == 0.0 && goal.relation != Relation::Eq {
                continue;
            }
            let start = jacobian.entries.len();
            goal.poly.gradient(point, |var, slope| match jacobian.entries.get_mut(slots[var]) {
                Some(entry) if slots[var] >= start => entry.1 += slope,
                _ if self.pinned[var] => {}
                _ => {
                    slots[var] = jacobian.entries.len();
                    jacobian.entries.push((var, slope));
                }
            });
            jacobian.rows.push((jacobian.entries.len(), residual));
        }
        jacobian
    }
}

impl Jacobian {
    /// No variable may have two slopes.
    pub(crate) fn add_row(&mut self, slopes: impl Iterator<Item = (usize, f64)>, residual: f64) {
        self.entries.extend(slopes);
        self.rows.push((self.entries.len(), residual));
    }

    fn rows(&self) -> impl Iterator<Item = (&[(usize, f64)], f64)> {
        self.rows.iter().scan(0, |start, &(end, residual)| {
            Some((&self.entries[std::mem::replace(start, end)..end], residual))
        })
    }

    /// The damped Gauss-Newton step, by conjugate gradients on the normal equations.
    pub(crate) fn solve(&self, size: usize, damping: f64, budget: &Budget) -> Budgeted<Vec<f64>> {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (mut step, mut rest, mut image) = (vec![0.0; size], vec![0.0; size], vec![0.0; size]);
        for (row, residual) in self.rows() {
            row.iter().for_each(|&(var, slope)| rest[var] -= slope * residual);
        }
        let (mut direction, mut norm) = (rest.clone(), dot(&rest, &rest));
        let enough = norm * 1e-6;
        for _ in 0..INNER_ITERATIONS.max(size) {
            if norm <= enough || norm.is_nan() {
                break;
            }
            budget.spend(2 + (self.entries.len() + 2 * size) / 6)?;
            image.iter_mut().zip(&direction).for_each(|(image, direction)| *image = damping * direction);
            for (row, _) in self.rows() {
                let along: f64 = row.iter().map(|&(var, slope)| slope * direction[var]).sum();
                row.iter().for_each(|&(var, slope)| image[var] += slope * along);
            }
            let length = norm / dot(&direction, &image);
            step.iter_mut().zip(&direction).for_each(|(step, direction)| *step += length * direction);
            rest.iter_mut().zip(&image).for_each(|(rest, image)| *rest -= length * image);
            let previous = std::mem::replace(&mut norm, dot(&rest, &rest));
            direction
                .iter_mut()
                .zip(&rest)
                .for_each(|(direction, rest)| *direction = rest + norm / previous * *direction);
        }
        Ok(step)
    }
}
