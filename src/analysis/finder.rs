//! Looks for points that nearly solve a system, by Levenberg-Marquardt descent in doubles from many starts.

use super::arithmetic::{Guessing, Values};
use super::system::System;
use crate::algebra::Relation;
use crate::algebra::real::Interval;
use crate::budget::{Budget, Budgeted};
use crate::numeric::graph::Node;
use crate::numeric::least_squares::Jacobian;
use crate::tuning::analysis::{MARGINS, MAX_ITERATIONS, MAX_STALLS, NEARLY_MET, SPREADS, UNDEFINED_COST};

pub(super) struct Finder {
    /// Holds every solution.
    sides: Vec<Interval>,
    /// Pairs of axes of which a condition wants the first to be the greater.
    order: Vec<[usize; 2]>,
    rng: fastrand::Rng,
    pub(super) starts: usize,
}

/// How far a condition misses, with its margin, as a distance: its value is multiplied by `scale`.
fn miss(value: f64, relation: Relation, scale: f64, margin: f64) -> f64 {
    let distance = value * scale;
    match relation {
        Relation::Eq => distance,
        Relation::Ne if distance.abs() < margin => distance - margin.copysign(distance),
        Relation::Ne => 0.0,
        _ => (distance - margin).min(0.0),
    }
}

impl Finder {
    pub(super) fn new(system: &System, sides: Vec<Interval>) -> Finder {
        let axis =
            |node| if let Node::Coordinate(axis) = *system.graph.node(node) { Some(axis) } else { None };
        let inequalities =
            system.conditions.iter().filter(|each| matches!(each.relation, Relation::Ge | Relation::Gt));
        let order = inequalities.filter_map(|inequality| match &system.graph.terms(inequality.node)[..] {
            [(a, own), (b, other)] if *own == -other => {
                Some(if own > other { [axis(*a)?, axis(*b)?] } else { [axis(*b)?, axis(*a)?] })
            }
            _ => None,
        });
        Finder { order: order.collect(), sides, rng: fastrand::Rng::with_seed(0), starts: 0 }
    }

    /// The first starts are near zero and in the middle. The others are random, and ever more widely spread.
    pub(super) fn next_start(&mut self, budget: &Budget) -> Budgeted<Vec<f64>> {
        budget.spend((1 + self.order.len()) * self.sides.len())?;
        let spread = SPREADS[self.starts / 2 % SPREADS.len()];
        let coordinate = |side: &Interval| {
            let least = 0f64.clamp(side.lower, side.upper);
            let (lower, upper) = (side.lower.max(least - spread), side.upper.min(least + spread));
            match self.starts {
                0 => least,
                1 => lower.midpoint(upper),
                _ => lower + (upper - lower) * self.rng.f64(),
            }
        };
        let mut start = Vec::from_iter(self.sides.iter().map(coordinate));
        for &[greater, less] in (0..self.order.len().min(start.len())).flat_map(|_| &self.order) {
            if start[greater] < start[less] {
                start.swap(greater, less);
            }
        }
        Ok(start)
    }

    /// A point near which the conditions seem to hold, if the descent ends at one.
    pub(super) fn descend(
        &mut self,
        system: &System,
        mut point: Vec<f64>,
        budget: &Budget,
    ) -> Budgeted<Option<Vec<f64>>> {
        let (margin, mut damping, mut stalls) = (MARGINS[self.starts % MARGINS.len()], 0.01, 0);
        self.starts += 1;
        let (mut jacobian, mut scales) = linearise(system, &point, margin, budget)?;
        let mut error = error_at(system, &point, &scales, margin, budget)?;
        for _ in 0..MAX_ITERATIONS {
            if error < 1e-28 || stalls > MAX_STALLS {
                break;
            }
            let step = jacobian.solve(point.len(), damping, budget)?;
            let trial = Vec::from_iter(point.iter().zip(step).map(|(value, step)| value + step));
            let trial_error = error_at(system, &trial, &scales, margin, budget)?;
            stalls = if trial_error < 0.9 * error { 0 } else { stalls + 1 };
            if trial_error < error {
                (point, damping) = (trial, damping / 5.0);
                (jacobian, scales) = linearise(system, &point, margin, budget)?;
                error = error_at(system, &point, &scales, margin, budget)?;
            } else {
                damping = (damping * 10.0).max(1e-8);
            }
        }
        Ok((error_at(system, &point, &scales, 0.0, budget)? < NEARLY_MET.powi(2)).then_some(point))
    }
}

fn error_at(system: &System, point: &[f64], scales: &[f64], margin: f64, budget: &Budget) -> Budgeted<f64> {
    budget.spend(2 * system.graph.len() + system.conditions.len())?;
    let (mut values, mut error) = (Values::new(&system.graph, Guessing, point), 0.0);
    for (condition, &scale) in system.conditions.iter().zip(scales) {
        let value = values.of(condition.node)?;
        error +=
            value.map_or(UNDEFINED_COST, |&value| miss(value, condition.relation, scale, margin).powi(2));
    }
    Ok(error)
}

/// The linear model of the conditions that miss, and for each condition the reciprocal of its slope.
fn linearise(system: &System, point: &[f64], margin: f64, budget: &Budget) -> Budgeted<(Jacobian, Vec<f64>)> {
    budget.spend(2 * system.graph.len())?;
    let (mut values, mut jacobian, mut scales) =
        (Values::new(&system.graph, Guessing, point), Jacobian::default(), Vec::new());
    for condition in &system.conditions {
        let Some(&value) = values.of(condition.node)? else {
            scales.push(1.0);
            continue;
        };
        budget.spend(10 + condition.node.index() / 2)?;
        let slopes = Vec::from_iter(
            values.slopes(condition.node)?.into_iter().filter_map(|(axis, slope)| Some((axis, slope?))),
        );
        // `hypot` would tie the wheel to a newer C library.
        let largest = slopes.iter().fold(f64::MIN_POSITIVE, |largest, slope| largest.max(slope.1.abs()));
        let steepness = largest * slopes.iter().map(|slope| (slope.1 / largest).powi(2)).sum::<f64>().sqrt();
        let scale = if steepness.is_normal() { steepness.recip() } else { 1.0 };
        let miss = miss(value, condition.relation, scale, margin);
        if miss != 0.0 || condition.relation == Relation::Eq {
            jacobian.add_row(slopes.into_iter().map(|(axis, slope)| (axis, slope * scale)), miss);
        }
        scales.push(scale);
    }
    Ok((jacobian, scales))
}
