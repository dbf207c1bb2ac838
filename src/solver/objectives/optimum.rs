//! Optima as callers of the library see them.

use std::fmt;

use crate::Value;
use crate::algebra::real::Real;
use crate::budget::{Budget, Budgeted};
use crate::cad::cut::Cut;
use crate::optimise::Bounds;

/// A place on the real line, which may be next to a number or beyond them all.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extreme {
    /// Below every number.
    NegativeInfinity,
    /// Just below the value: a supremum that is not attained.
    Below(Value),
    /// The value itself.
    At(Value),
    /// Just above the value: an infimum that is not attained.
    Above(Value),
    /// Above every number.
    Infinity,
}

/// Proved bounds on the best value of an objective.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Optimum {
    /// The optimum is no less.
    pub lower: Extreme,
    /// The optimum is no greater.
    pub upper: Extreme,
}

impl Optimum {
    pub(super) const UNKNOWN: Optimum =
        Optimum { lower: Extreme::NegativeInfinity, upper: Extreme::Infinity };

    /// The optimum, if the bounds have met.
    pub fn exact(&self) -> Option<&Extreme> {
        (self.lower == self.upper).then_some(&self.lower)
    }

    /// The bounds are on the objective's negation if it is maximised.
    pub(super) fn new(bounds: &Bounds, is_maximised: bool, budget: &Budget) -> Budgeted<Optimum> {
        let [lower, upper] =
            [&bounds.lower, &bounds.upper].map(|cut| Extreme::new(cut, is_maximised, budget));
        let (lower, upper) = if is_maximised { (upper?, lower?) } else { (lower?, upper?) };
        Ok(Optimum { lower, upper })
    }
}

impl Extreme {
    /// A cut's value has its minimal polynomial, so no limit stops this.
    fn new(infimum: &Cut, is_negated: bool, budget: &Budget) -> Budgeted<Extreme> {
        let value = |value: &Real| {
            Value::of(&if is_negated { value.negated(budget)? } else { value.clone() }, budget)
        };
        Ok(match infimum {
            Cut::Before(end) => Extreme::At(value(end)?),
            Cut::After(end) if is_negated => Extreme::Below(value(end)?),
            Cut::After(end) => Extreme::Above(value(end)?),
            _ if matches!(infimum, Cut::Top) == is_negated => Extreme::NegativeInfinity,
            _ => Extreme::Infinity,
        })
    }
}

/// An approximation, such as `1.414214`, `2 + epsilon` or `-oo`.
impl fmt::Display for Extreme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (value, nudge) = match self {
            Extreme::NegativeInfinity => return f.write_str("-oo"),
            Extreme::Below(value) => (value, " - epsilon"),
            Extreme::At(value) => (value, ""),
            Extreme::Above(value) => (value, " + epsilon"),
            Extreme::Infinity => return f.write_str("oo"),
        };
        write!(f, "{}{nudge}", value.to_f64() as f32)
    }
}
