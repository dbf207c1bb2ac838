//! Branch and prune: refutes a conjunction box by box. Rounding is outwards, so a refutation is a proof.

mod charts;
mod ellipsoid;
mod inequality;
mod lifted;
mod net;
mod patch;
mod program;
mod relaxation;
mod simplex;
mod subdivision;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use self::charts::Chart;
use self::inequality::Inequality;
use self::lifted::Lifted;
use self::relaxation::Relaxation;
use self::subdivision::Subdivision;
use crate::algebra::real::Interval;
use crate::algebra::{Poly, Relation};
use crate::budget::{Budget, Budgeted};

/// The places of the conditions that have been used.
type Core = BTreeSet<usize>;

/// What became of one box.
enum Visit {
    Settled,
    /// It was narrowed or split, and this point of it looks promising.
    Sampled(Vec<f64>),
    /// It cannot be split any further, around this point.
    Undecided(Vec<f64>),
    TooLarge,
    NoneLeft,
}

/// A depth-first search through boxes.
trait Pruner {
    /// Deals with the next box. After an error, that box is still to be dealt with.
    fn visit(&mut self, core: &mut Core, budget: &Budget) -> Budgeted<Visit>;
}

struct Attempt {
    pruner: Box<dyn Pruner>,
    core: Core,
    spent: u64,
}

pub(crate) enum Finding {
    Nothing,
    /// A point that may be a solution, or next to one.
    Candidate(Vec<f64>),
    /// The places of conditions that have no common solution.
    Refuted(Vec<usize>),
    GaveUp,
}

/// The pruners that suit a conjunction. They share the steps equally, and each must refute it alone.
pub(crate) struct BoxSearch {
    inequalities: Vec<Inequality>,
    attempts: Vec<Attempt>,
    refutation: Option<Core>,
}

impl BoxSearch {
    /// The variables must be numbered below `dimension`.
    pub(crate) fn new(conditions: &[(Poly, Relation)], dimension: usize, budget: &Budget) -> Budgeted<Self> {
        let inequalities = Inequality::from_conditions(conditions);
        let lifted = Lifted::new(&inequalities, dimension, budget)?;
        let mut core = Core::new();
        let Some(ranges) = first_box(&lifted, &inequalities, &mut core, budget)? else {
            return Ok(BoxSearch { inequalities, attempts: Vec::new(), refutation: Some(core) });
        };
        let sides = &ranges[..dimension];
        let mut pruners: Vec<Box<dyn Pruner>> = Vec::new();
        for cover in Chart::covers(sides, &inequalities) {
            pruners.push(Box::new(Subdivision::new(inequalities.clone(), cover)));
        }
        pruners.push(Box::new(Relaxation::new(lifted, ranges)));
        let attempts = pruners.into_iter().map(|pruner| Attempt { pruner, core: core.clone(), spent: 0 });
        Ok(BoxSearch { inequalities, attempts: attempts.collect(), refutation: None })
    }

    /// Deals with one more box.
    pub(crate) fn advance(&mut self, budget: &Budget) -> Budgeted<Finding> {
        if let Some(core) = &self.refutation {
            return Ok(Finding::Refuted(core.iter().copied().collect()));
        }
        let Some(next) = (0..self.attempts.len()).min_by_key(|&index| self.attempts[index].spent) else {
            return Ok(Finding::GaveUp);
        };
        let (attempt, start) = (&mut self.attempts[next], budget.spent());
        let visit = attempt.pruner.visit(&mut attempt.core, budget);
        attempt.spent += budget.spent() - start;
        match visit? {
            Visit::Sampled(point) if self.may_hold_at(&point, budget) => {
                return Ok(Finding::Candidate(point));
            }
            Visit::Settled | Visit::Sampled(_) => {}
            Visit::Undecided(point) => {
                log::debug!("a box stays undecided around {point:?}");
                self.attempts.remove(next);
                return Ok(Finding::Candidate(point));
            }
            Visit::TooLarge => drop(self.attempts.remove(next)),
            Visit::NoneLeft => self.refutation = Some(self.attempts.remove(next).core),
        }
        Ok(Finding::Nothing)
    }

    fn may_hold_at(&self, point: &[f64], budget: &Budget) -> bool {
        point.iter().all(|value| value.is_finite())
            && self.inequalities.iter().all(|inequality| {
                budget.charge(4 * inequality.terms.len());
                inequality.may_hold_at(point)
            })
    }
}

/// Ranges for the columns of `lifted` that hold every solution, or `None` if there is no solution.
fn first_box(
    lifted: &Lifted,
    inequalities: &[Inequality],
    core: &mut Core,
    budget: &Budget,
) -> Budgeted<Option<Vec<Interval>>> {
    let mut ranges = vec![Interval::ALL; lifted.width()];
    if lifted.propagate(&mut ranges, core, budget)?.is_err() {
        return Ok(None);
    }
    let mut is_news = false;
    for inequality in inequalities {
        for (var, range) in ellipsoid::bounds(inequality, &ranges, budget)? {
            is_news = true;
            core.insert(inequality.source);
            if narrow(&mut ranges[var.index()], range).is_err() {
                return Ok(None);
            }
        }
    }
    Ok((!is_news || lifted.propagate(&mut ranges, core, budget)?.is_ok()).then_some(ranges))
}

/// A box holds no solution.
struct Empty;

fn narrow(range: &mut Interval, other: Interval) -> Result<(), Empty> {
    *range = Interval::new(range.lower.max(other.lower), range.upper.min(other.upper));
    if range.lower > range.upper { Err(Empty) } else { Ok(()) }
}

fn width(range: Interval) -> f64 {
    range.upper - range.lower
}

fn is_bounded(range: Interval) -> bool {
    width(range).is_finite()
}

fn magnitude(range: Interval) -> f64 {
    range.upper.max(-range.lower)
}

/// The midpoint, or else the one finite end, or else zero.
fn anchor(range: Interval) -> f64 {
    let choices = [range.lower + width(range) / 2.0, range.lower, range.upper];
    choices.into_iter().find(|choice| choice.is_finite()).unwrap_or(0.0)
}
