//! Refutes a system in several variables by branch and prune: with propagation, and in few variables also with Taylor
//! forms of second order and monotonicity.

use super::network::Contractor;
use super::search::Visit;
use super::system::{Condition, System};
use crate::algebra::Relation;
use crate::algebra::real::{Interval, Range};
use crate::budget::{Budget, Budgeted};
use crate::numeric::graph::{TAYLOR_AXES, TaylorForm, TaylorForms};
use crate::tuning::analysis::{FARTHEST, NARROWEST, SEED_INTERVAL, WIDEST_RATIO};

pub(super) struct Boxes {
    waiting: Vec<Vec<Range>>,
    /// The width of each side of the first box, or 1 if that is unbounded.
    spans: Vec<f64>,
    /// The conditions other than the bounds. The first box stands in for those, since a solution that has been moved
    /// to a face may break them by rounding or by their strictness.
    checks: Vec<Condition>,
    contractor: Contractor,
    forms: TaylorForms,
    visits: u64,
}

/// What the Taylor forms show on a box.
enum Outlook {
    Refuted,
    /// If the box has a solution, this face of it has one of the checks.
    Face(Vec<Range>),
    /// How much each axis is to blame that neither is so.
    Blame(Vec<f64>),
    Rough,
}

fn width(side: Interval) -> f64 {
    side.upper - side.lower
}

/// Where a side is cut. An unbounded one loses a bounded part that grows with its distance from zero.
fn cut(side: Interval) -> f64 {
    match [side.lower, side.upper].map(f64::is_finite) {
        [true, true] => side.lower.midpoint(side.upper),
        [true, false] => (2.0 * side.lower + 1.0).max(0.0),
        [false, true] => (2.0 * side.upper - 1.0).min(0.0),
        [false, false] => 0.0,
    }
}

impl Boxes {
    /// `first` must hold every solution.
    pub(super) fn new(system: &System, first: Vec<Range>, budget: &Budget) -> Budgeted<Boxes> {
        let span = |side: &Range| {
            Some(width(side.closure())).filter(|width| width.is_finite() && *width > 0.0).unwrap_or(1.0)
        };
        let is_bound = |condition: &Condition| {
            condition.relation != Relation::Ne && system.as_bound(condition.node).is_some()
        };
        let checks =
            Vec::from_iter(system.conditions.iter().copied().filter(|condition| !is_bound(condition)));
        let (contractor, spans) =
            (Contractor::new(system, &checks, budget)?, first.iter().map(span).collect());
        Ok(Boxes {
            spans,
            waiting: vec![first],
            checks,
            contractor,
            forms: TaylorForms::default(),
            visits: 0,
        })
    }

    /// Deals with the next box. After an error, that is still to be dealt with.
    pub(super) fn visit(&mut self, system: &System, budget: &Budget) -> Budgeted<Visit> {
        let Some(mut sides) = self.waiting.last().cloned() else { return Ok(Visit::Refuted) };
        let mut outlook = self.outlook(system, &sides, budget)?;
        let has_equation = self.checks.iter().any(|check| check.relation == Relation::Eq);
        if matches!(outlook, Outlook::Rough) || (has_equation && matches!(outlook, Outlook::Blame(_))) {
            match self.contractor.contract(&sides, budget)? {
                Some(narrower) => sides = narrower,
                None => outlook = Outlook::Refuted,
            }
        }
        let blame = match outlook {
            Outlook::Refuted => None,
            Outlook::Face(face) => {
                self.waiting.pop();
                self.waiting.push(face);
                return Ok(Visit::Open);
            }
            Outlook::Blame(blame) => Some(blame),
            Outlook::Rough => Some(Vec::new()),
        };
        self.waiting.pop();
        Ok(blame.map_or(Visit::Open, |blame| self.split(sides, &blame)))
    }

    fn outlook(&mut self, system: &System, ranges: &[Range], budget: &Budget) -> Budgeted<Outlook> {
        let sides = Vec::from_iter(ranges.iter().map(|range| range.closure()));
        let is_fit = sides.len() <= TAYLOR_AXES && sides.iter().all(|&side| width(side).is_finite());
        if !is_fit || !self.forms.evaluate(&system.graph, &sides, budget)? {
            return Ok(Outlook::Rough);
        }
        let mut open: Vec<(TaylorForm, Relation)> = Vec::new();
        for &Condition { node, relation } in &self.checks {
            budget.spend(10 + sides.len().pow(2))?;
            let form = self.forms.of(node);
            if Range::from(form.range).meet(Range::satisfying(relation)).is_empty() {
                return Ok(Outlook::Refuted);
            }
            let is_met = form.range.lower > 0.0 || (relation == Relation::Ne && form.range.upper < 0.0);
            open.extend((!is_met).then_some((form, relation)));
        }
        // A solution stays one on its way along an axis on which every open condition gains.
        let gains = |axis: usize, direction: f64| {
            let rises = |form: &TaylorForm| (form.slopes[axis] * Interval::point(direction)).lower >= 0.0;
            let is_unmoved = |form: &TaylorForm| form.slopes[axis] == Interval::ZERO;
            open.iter().all(|(form, relation)| {
                if matches!(relation, Relation::Ge | Relation::Gt) { rises(form) } else { is_unmoved(form) }
            })
        };
        let mut face = ranges.to_vec();
        for (axis, side) in sides.iter().enumerate().filter(|entry| width(*entry.1) > 0.0) {
            let end = [(1.0, side.upper), (-1.0, side.lower)].into_iter().find(|end| gains(axis, end.0));
            face[axis] = end.map_or(face[axis], |end| Interval::point(end.1).into());
        }
        if face != ranges {
            return Ok(Outlook::Face(face));
        }
        let share_met = |form: &TaylorForm| form.range.upper / width(form.range);
        let weakest = open.iter().map(|entry| &entry.0).min_by(|a, b| share_met(a).total_cmp(&share_met(b)));
        Ok(Outlook::Blame(weakest.map_or(Vec::new(), |form| form.errors[..sides.len()].to_vec())))
    }

    fn split(&mut self, ranges: Vec<Range>, blame: &[f64]) -> Visit {
        let sides = Vec::from_iter(ranges.iter().map(|range| range.closure()));
        // An unbounded side counts for less the farther out it starts, so that all get their turn.
        let share = |axis: usize| match width(sides[axis]) {
            f64::INFINITY => 1e3 + 1.0 / (1.0 + cut(sides[axis]).abs()),
            width => width / self.spans[axis].max(cut(sides[axis]).abs().min(width)),
        };
        let greatest =
            |score: &dyn Fn(usize) -> f64, count| (0..count).max_by(|&a, &b| score(a).total_cmp(&score(b)));
        let centre = Vec::from_iter(sides.iter().map(|&side| cut(side)));
        let widest = greatest(&share, sides.len())
            .filter(|&axis| share(axis) > NARROWEST && centre[axis].abs() < FARTHEST);
        let Some(widest) = widest else { return Visit::Stuck(centre) };
        let blamed = greatest(&|axis| blame[axis], blame.len())
            .filter(|&axis| WIDEST_RATIO * share(axis) > share(widest));
        let axis = blamed.unwrap_or(widest);
        if !(sides[axis].lower < centre[axis] && centre[axis] < sides[axis].upper) {
            return Visit::Stuck(centre);
        }
        let halves =
            [Interval::new(centre[axis], f64::INFINITY), Interval::new(f64::NEG_INFINITY, centre[axis])];
        let mut halves = halves.map(|half| ranges[axis].meet(half.into()));
        // The bounded half goes first.
        halves.sort_by_key(|half| width(half.closure()).is_finite());
        halves.into_iter().for_each(|half| self.waiting.push_mut(ranges.clone())[axis] = half);
        self.visits += 1;
        if self.visits.is_multiple_of(SEED_INTERVAL) { Visit::Promising(centre) } else { Visit::Open }
    }
}
