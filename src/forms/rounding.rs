//! Decides a conjunction in which tiny variables, such as rounding errors, disturb a computation.
//!
//! A condition's value is its [nominal](super::nominal) value, plus each error times a slope. One pass encloses all
//! slopes, so only the inputs are cut into boxes, and the errors cost next to nothing.

use std::cmp::Ordering;
use std::collections::{BTreeSet, BinaryHeap};

use super::construction::{Construction, Definition};
use super::nominal::Nominal;
use super::stated::StatedBounds;
use super::terms::Terms;
use crate::algebra::real::{Interval, Range};
use crate::algebra::{Int, Rational, Relation, Sign, Signs, Var};
use crate::arith::Condition;
use crate::budget::{Budget, Budgeted};
use crate::collections::{Set, sorted_set};
use crate::numeric::graph::{Enclosures, Graph, NodeId};
use crate::tuning::forms::{INSIDE, MAX_WAITING_SIDES};

pub(crate) enum Finding {
    Nothing,
    /// The places of conditions that have no common solution.
    Refuted(Vec<usize>),
    /// Values of the free variables that seem to extend to a solution.
    Candidate(Vec<(Var, Rational)>),
    GaveUp,
}

/// A condition that is neither a definition nor a bound.
struct Check {
    node: NodeId,
    nominal: NodeId,
    relation: Relation,
    /// The variables that it depends on.
    cone: Set<Var>,
    /// The places of the condition, and of the definitions and bounds of those variables.
    grounds: Vec<usize>,
}

/// A range for each input, and how far the goal may get into the side that it asks for.
struct Part {
    sides: Vec<Interval>,
    promise: f64,
}

pub(crate) struct RoundingErrors {
    graph: Graph,
    /// The inputs, and then the errors.
    axes: Vec<Var>,
    inputs: Vec<Interval>,
    errors: Vec<Interval>,
    /// The last is the goal, which has the most errors.
    checks: Vec<Check>,
    waiting: BinaryHeap<Part>,
    used: BTreeSet<usize>,
    /// Whether a box could be neither refuted nor split.
    is_stuck: bool,
    rng: fastrand::Rng,
}

impl RoundingErrors {
    /// `None` if the conjunction does not suit.
    pub(crate) fn new(conditions: &[Condition], budget: &Budget) -> Budgeted<Option<RoundingErrors>> {
        let bounds = StatedBounds::of(conditions, budget)?;
        let vars = sorted_set(conditions.iter().flat_map(|condition| condition.0.vars()));
        let Some(last) = vars.last().filter(|_| vars.iter().any(|&var| bounds.is_error(var))) else {
            return Ok(None);
        };
        // A divisor may be zero here, since the graph encloses nothing on a box on which it may be.
        let definition = |var: Var, place: usize| {
            let definition = Definition::shaped(conditions[place].0, var, place, bounds.side(var), budget)?;
            Ok(definition.filter(|_| bounds.both(var).is_none()))
        };
        let Construction { definitions, rest, free } = Construction::by(conditions, definition, budget)?;
        let (errors, inputs): (Vec<Var>, Vec<Var>) = free.iter().partition(|&&var| bounds.is_error(var));
        let axes = [&inputs[..], &errors].concat();
        let (mut terms, mut nominal) =
            (Terms::new(axes.iter().copied()), Nominal::new(&errors, Var(last.0 + 1)));
        for definition in &definitions {
            terms.define(definition, budget)?;
            nominal.define(definition, budget)?;
        }
        let mut checks = Vec::new();
        for place in rest {
            let (poly, relation) = conditions[place];
            if poly.as_threshold().is_some_and(|(var, _)| free.binary_search(&var).is_ok()) {
                continue;
            }
            let (mut cone, mut grounds) = (Set::from_iter(poly.vars()), vec![place]);
            for definition in definitions.iter().rev() {
                budget.spend(definition.above.terms().len())?;
                if cone.contains(&definition.var) {
                    cone.extend(conditions[definition.place].0.vars());
                    grounds.push(definition.place);
                }
            }
            grounds.extend(cone.iter().flat_map(|&var| bounds.places(var)));
            let node = terms.quotient(poly, &Int::ONE, budget)?;
            checks.push(Check {
                node,
                nominal: nominal.node(poly, &mut terms, budget)?,
                relation,
                cone,
                grounds,
            });
        }
        let error_count = |check: &Check| errors.iter().filter(|&error| check.cone.contains(error)).count();
        checks.sort_by_cached_key(|check| (error_count(check), check.cone.len()));
        if checks.last().is_none_or(|goal| error_count(goal) == 0) {
            return Ok(None);
        }
        let [inputs, errors] =
            [inputs, errors].map(|vars| Vec::from_iter(vars.iter().map(|&var| bounds.range(var))));
        Ok(Some(RoundingErrors {
            graph: terms.graph,
            waiting: [Part { sides: inputs.clone(), promise: 0.0 }].into(),
            axes,
            inputs,
            errors,
            checks,
            used: BTreeSet::new(),
            is_stuck: false,
            rng: fastrand::Rng::with_seed(0),
        }))
    }

    /// Deals with the most promising box. After an error, that box is still to be dealt with.
    pub(crate) fn advance(&mut self, budget: &Budget) -> Budgeted<Finding> {
        if self.is_stuck {
            return Ok(Finding::GaveUp);
        }
        let Some(sides) = self.waiting.peek().map(|part| part.sides.clone()) else {
            let grounds = self.used.iter().flat_map(|&check| self.checks[check].grounds.iter().copied());
            return Ok(Finding::Refuted(sorted_set(grounds)));
        };
        let goal = match self.examine(&sides, &self.errors, budget)? {
            Ok((goal, _)) => goal,
            Err(check) => {
                self.used.insert(check);
                self.waiting.pop();
                return Ok(Finding::Nothing);
            }
        };
        let candidate = self.candidate_in(&sides, budget)?;
        let Some(axis) = self.axis_to_split(&sides) else {
            self.is_stuck = true;
            return Ok(candidate.map_or(Finding::GaveUp, Finding::Candidate));
        };
        self.waiting.pop();
        let Interval { lower, upper } = sides[axis];
        for half in [Interval::new(lower, lower.midpoint(upper)), Interval::new(lower.midpoint(upper), upper)]
        {
            let mut part = Part { sides: sides.clone(), promise: goal.upper };
            part.sides[axis] = half;
            self.waiting.push(part);
        }
        Ok(candidate.map_or(Finding::Nothing, Finding::Candidate))
    }

    /// The place of a check that fails on the box. Or else the goal's range and slopes, turned so that more is better.
    fn examine(
        &self,
        inputs: &[Interval],
        errors: &[Interval],
        budget: &Budget,
    ) -> Budgeted<Result<(Interval, Vec<Interval>), usize>> {
        // Slopes must hold all the way from no error at all.
        let ways = errors.iter().map(|error| Interval::new(error.lower.min(0.0), error.upper.max(0.0)));
        let sides = Vec::from_iter(inputs.iter().copied().chain(ways));
        let enclosures = Enclosures::new(&self.graph, &sides, inputs.len(), budget)?;
        let mut last = (Interval::ALL, Vec::new());
        for (place, Check { node, nominal, relation, .. }) in self.checks.iter().enumerate() {
            let (mut range, slopes) =
                (enclosures.of(*node).unwrap_or(Interval::ALL), enclosures.slopes(*node, budget)?);
            if let Some((nominal, slopes)) = enclosures.of(*nominal).zip(slopes.as_ref()) {
                let sum =
                    slopes.iter().zip(errors).fold(nominal, |sum, (&slope, &error)| sum + slope * error);
                range = Interval::new(range.lower.max(sum.lower), range.upper.min(sum.upper));
            }
            if Range::from(range).meet(Range::satisfying(*relation)).is_empty() {
                return Ok(Err(place));
            }
            let turn = |range: Interval| {
                if Signs::from(*relation).side() == Some(Sign::Negative) { -range } else { range }
            };
            last = (turn(range), slopes.into_iter().flatten().map(turn).collect());
        }
        Ok(Ok(last))
    }

    /// The goal's input that has been split least, unless boxes cannot help any more.
    fn axis_to_split(&self, sides: &[Interval]) -> Option<usize> {
        let (width, goal) = (|side: Interval| side.upper - side.lower, self.checks.last()?);
        let share = |axis: usize| width(sides[axis]) / width(self.inputs[axis]);
        let axes =
            (0..sides.len()).filter(|&axis| goal.cone.contains(&self.axes[axis]) && width(sides[axis]) > 0.0);
        let axis = axes.max_by(|&a, &b| share(a).total_cmp(&share(b)))?;
        let Interval { lower, upper } = sides[axis];
        let is_inside = lower < lower.midpoint(upper) && lower.midpoint(upper) < upper;
        (is_inside && self.waiting.len() * sides.len() < MAX_WAITING_SIDES).then_some(axis)
    }

    /// Tries a point near a corner, where errors tend to be largest, with each error pushed its worst way.
    fn candidate_in(
        &mut self,
        sides: &[Interval],
        budget: &Budget,
    ) -> Budgeted<Option<Vec<(Var, Rational)>>> {
        let near_end = |side: Interval, is_upper: bool| {
            let (end, other) = if is_upper { (side.upper, side.lower) } else { (side.lower, side.upper) };
            let choices = [end + INSIDE * (other - end), side.lower + 1.0, side.upper - 1.0];
            Interval::point(choices.into_iter().find(|value| value.is_finite()).unwrap_or(0.0))
        };
        let inputs = Vec::from_iter(sides.iter().map(|&side| near_end(side, self.rng.bool())));
        let Ok((_, slopes)) = self.examine(&inputs, &self.errors, budget)? else { return Ok(None) };
        let worst =
            slopes.iter().zip(&self.errors).map(|(slope, &side)| near_end(side, slope.upper > -slope.lower));
        let errors = Vec::from_iter(worst);
        if slopes.is_empty()
            || !self.examine(&inputs, &errors, budget)?.is_ok_and(|(goal, _)| goal.lower > 0.0)
        {
            return Ok(None);
        }
        let values =
            inputs.iter().chain(&errors).map(|side| Rational::from_f64(side.lower).unwrap_or_default());
        Ok(Some(self.axes.iter().copied().zip(values).collect()))
    }
}

impl Ord for Part {
    fn cmp(&self, other: &Part) -> Ordering {
        self.promise.total_cmp(&other.promise)
    }
}

impl PartialOrd for Part {
    fn partial_cmp(&self, other: &Part) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Part {
    fn eq(&self, other: &Part) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Part {}
