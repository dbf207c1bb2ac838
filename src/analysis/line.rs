//! Decides a system in one variable, by covering the line with points and with pieces on which a germ shows a sign.
//!
//! Each piece starts from the simplest number near it, so the points at which an inequality touches are met exactly.

use std::collections::VecDeque;

use super::arithmetic::Values;
use super::germ::{Germ, Germs};
use super::network::Contractor;
use super::search::Visit;
use super::solution::truth_at;
use super::system::System;
use crate::algebra::real::{Estimate, Interval, PI, Precision, Range, Real, simple_between};
use crate::algebra::{Int, Rational, Relation, Sign};
use crate::budget::{Budget, Budgeted, Reason};
use crate::numeric::graph::{Node, NodeId};
use crate::tuning::analysis::{DEEPEST_PIECE, FIRST_BITS, LENGTHS, PATIENT_DEPTH, SPECIAL_BITS};

#[derive(Clone)]
enum Place {
    Point(Estimate),
    /// The numbers `start + direction * t`, for `0 < t <= reach`.
    Beside {
        start: Estimate,
        direction: i64,
        reach: Rational,
    },
    /// The numbers `direction / t`, for the same.
    Far {
        direction: i64,
        reach: Rational,
    },
}

pub(super) struct Line {
    /// Each with the number of splits that led to it. The oldest goes first, so that no hard spot hides a solution.
    waiting: VecDeque<(Place, usize)>,
    is_stuck: bool,
}

/// A rational that is at least the value, and not much more.
fn above(value: &Estimate, precision: Precision) -> Budgeted<Rational> {
    if let Some(rational) = value.as_rational() {
        return Ok(rational.clone());
    }
    let [_, upper] = precision.floors(value, precision.bits / 2)?;
    Ok(Rational::new(upper + &1.into(), &Int::ONE << (precision.bits / 2)))
}

fn enclosure(value: &Estimate) -> Interval {
    let Estimate::Exact(rational, pi) = value else { return Interval::ALL };
    Interval::from(rational) + Interval::from(pi) * PI
}

impl Line {
    pub(super) fn new(system: &System, budget: &Budget) -> Budgeted<Line> {
        let precision = Precision { bits: FIRST_BITS, budget };
        let mut marks = vec![Estimate::ZERO];
        marks.extend(system.conditions.iter().filter_map(|condition| threshold(system, condition.node)));
        marks.sort_by(|a, b| a.to_f64().total_cmp(&b.to_f64()));
        let mut line = Line {
            waiting: marks.iter().map(|mark| (Place::Point(mark.clone()), 0)).collect(),
            is_stuck: false,
        };
        // From each mark, pieces reach halfway to its neighbours in the list. That covers the line in any order.
        let far = marks.iter().try_fold(Rational::ONE, |far, mark| {
            Budgeted::Ok(far.max(above(mark, precision)?).max(above(&mark.negated(), precision)?))
        })?;
        let far = Rational::from(far.ceil() + &1.into());
        let stops = [&[(-&far).into()], &marks[..], &[far.clone().into()]].concat();
        for pair in stops.windows(2) {
            let reach = &above(&precision.minus(&pair[1], &pair[0])?, precision)? / &2.into();
            line.add_beside(&pair[0], 1, reach.clone(), 0);
            line.add_beside(&pair[1], -1, reach, 0);
        }
        line.waiting.extend([1, -1].map(|direction| (Place::Far { direction, reach: far.reciprocal() }, 0)));
        Ok(line)
    }

    fn add_beside(&mut self, start: &Estimate, direction: i64, reach: Rational, depth: usize) {
        if reach.sign() == Sign::Positive {
            self.waiting.push_back((Place::Beside { start: start.clone(), direction, reach }, depth));
        }
    }

    /// Deals with the next place. After an error, that is still to be dealt with.
    pub(super) fn visit(
        &mut self,
        system: &System,
        contractor: &Contractor,
        budget: &Budget,
    ) -> Budgeted<Visit> {
        let Some((place, depth)) = self.waiting.front().cloned() else {
            return Ok(if self.is_stuck { Visit::GaveUp } else { Visit::Refuted });
        };
        let precision = Precision { bits: FIRST_BITS + 3 * depth, budget };
        let mut visit = Visit::Open;
        if contractor.contract(&[place.range()], budget)?.is_some() {
            match &place {
                Place::Point(point) => match truth_at(system, std::slice::from_ref(point), precision)? {
                    Some(false) => {}
                    // If that point turns out to be no model, it is not refuted either.
                    Some(true) => (visit, self.is_stuck) = (Visit::Solution(vec![point.clone()]), true),
                    None => self.is_stuck = true,
                },
                _ if place.is_refuted(system, depth, precision)? => {}
                _ if depth >= DEEPEST_PIECE => self.is_stuck = true,
                _ => {
                    let middle = self.split(&place, depth + 1, precision)?;
                    if depth % 4 == 3 && system.equations().next().is_some() {
                        visit = Visit::Promising(vec![middle.to_f64()]);
                    }
                }
            }
        }
        self.waiting.pop_front();
        Ok(visit)
    }

    /// Keeps the nearer part, and covers the farther one from its simplest number, which it returns.
    fn split(&mut self, place: &Place, depth: usize, precision: Precision) -> Budgeted<Rational> {
        let (nearer, ends): (_, [Estimate; 2]) = match place {
            Place::Point(_) => return Err(Reason::Incomplete),
            Place::Beside { start, direction, reach } => {
                let (half, at) = (reach / &2.into(), |t: &Rational| {
                    precision.plus(start, &(t * &(*direction).into()).into())
                });
                (
                    Place::Beside { start: start.clone(), direction: *direction, reach: half.clone() },
                    [at(&half)?, at(reach)?],
                )
            }
            Place::Far { direction, reach } => {
                let (half, at) = (reach / &2.into(), |t: &Rational| (&Rational::from(*direction) / t).into());
                (Place::Far { direction: *direction, reach: half.clone() }, [at(&half), at(reach)])
            }
        };
        let bound = |sign: fn(&Estimate) -> Estimate| {
            Budgeted::Ok(above(&sign(&ends[0]), precision)?.max(above(&sign(&ends[1]), precision)?))
        };
        let (lower, upper) = (-&bound(Estimate::negated)?, bound(Estimate::clone)?);
        let inside =
            simple_between(Some(&Real::from(lower.clone())), Some(&upper.clone().into()), precision.budget)?;
        let is_special =
            |end: &&Rational| end.denominator() < inside.denominator() && end.bits() <= SPECIAL_BITS;
        let middle = [&lower, &upper]
            .into_iter()
            .filter(is_special)
            .min_by_key(|end| end.bits())
            .unwrap_or(&inside)
            .clone();
        self.waiting.extend([(nearer, depth), (Place::Point(middle.clone().into()), depth)]);
        self.add_beside(&middle.clone().into(), -1, &middle - &lower, depth);
        self.add_beside(&middle.clone().into(), 1, &upper - &middle, depth);
        Ok(middle)
    }
}

/// Where a condition that only bounds the variable is tight.
fn threshold(system: &System, node: NodeId) -> Option<Estimate> {
    system.as_bound(node)?;
    let terms = system.graph.terms(node);
    let weight = |wanted: fn(&Node) -> bool| {
        terms
            .iter()
            .find(|term| wanted(system.graph.node(term.0)))
            .map_or(Rational::ZERO, |term| term.1.clone())
    };
    let slope = -&weight(|node| matches!(node, Node::Coordinate(_)));
    Some(Estimate::Exact(
        &weight(|node| *node == Node::One) / &slope,
        &weight(|node| *node == Node::Pi) / &slope,
    ))
}

impl Place {
    fn range(&self) -> Range {
        let (along, start, direction) = match self {
            Place::Point(point) => return enclosure(point).into(),
            Place::Beside { start, direction, reach } => {
                let steps = Range::from(Interval::new(0.0, Interval::from(reach).upper));
                (steps.meet(Range::satisfying(Relation::Gt)), enclosure(start), *direction)
            }
            Place::Far { direction, reach } => (
                Interval::new(Interval::from(&reach.reciprocal()).lower, f64::INFINITY).into(),
                Interval::ZERO,
                *direction,
            ),
        };
        Range::from(start).plus(if direction < 0 { along.negated() } else { along })
    }

    fn is_refuted(&self, system: &System, depth: usize, precision: Precision) -> Budgeted<bool> {
        let (variable, reach) = match self {
            Place::Point(_) => return Ok(false),
            Place::Far { direction, reach } => (Germ::far(*direction), reach),
            // Nothing cancels exactly at a long fraction, and balls are cheaper.
            Place::Beside { start, direction, reach } if is_long(start) && !has_mark_at(system, start) => {
                (Germ::line(Estimate::Near(precision.ball(start)?), *direction), reach)
            }
            Place::Beside { start, direction, reach } => (Germ::line(start.clone(), *direction), reach),
        };
        let (point, reach) = ([variable], Estimate::Near(precision.ball(&reach.clone().into())?));
        for length in LENGTHS {
            let germs = Germs { precision, reach: &reach, length };
            let (mut values, mut may_gain) = (
                Values::new(&system.graph, germs, &point),
                depth >= PATIENT_DEPTH && depth.is_multiple_of(2),
            );
            for condition in &system.conditions {
                let Some(germ) = values.of(condition.node)? else { continue };
                match germs.sign(germ)? {
                    Some(sign) if !condition.relation.holds(sign) => return Ok(true),
                    Some(_) => {}
                    None => may_gain |= germ.is_worn(),
                }
            }
            if !may_gain {
                break;
            }
        }
        Ok(false)
    }
}

fn is_long(value: &Estimate) -> bool {
    value.as_rational().is_some_and(|rational| rational.bits() > SPECIAL_BITS)
}

fn has_mark_at(system: &System, place: &Estimate) -> bool {
    let mut marks = system.conditions.iter().filter_map(|condition| threshold(system, condition.node));
    marks.any(|mark| mark.as_rational() == place.as_rational())
}
