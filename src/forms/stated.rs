//! The bounds that a conjunction states on single variables.

use crate::algebra::real::Interval;
use crate::algebra::{Rational, Sign, Signs, Var};
use crate::arith::Condition;
use crate::budget::{Budget, Budgeted};
use crate::collections::Map;
use crate::tuning::forms::TINY;

/// Whether a bound is as small as those that people put on rounding errors.
pub(crate) fn is_tiny(bound: &Rational) -> bool {
    !bound.is_zero() && bound.to_f64().abs() <= TINY
}

/// For each variable, a lower and an upper bound, each with the place of its condition.
pub(super) struct StatedBounds(Map<Var, [Option<(Rational, usize)>; 2]>);

impl StatedBounds {
    pub(super) fn of(conditions: &[Condition], budget: &Budget) -> Budgeted<StatedBounds> {
        let mut bounds: Map<Var, [Option<(Rational, usize)>; 2]> = Map::default();
        for (place, &(poly, relation)) in conditions.iter().enumerate() {
            budget.spend(30)?;
            let Some(((var, value), side)) = poly.as_threshold().zip(Signs::from(relation).side()) else {
                continue;
            };
            let side = side * poly.terms()[0].1.sign();
            let known = &mut bounds.entry(var).or_default()[usize::from(side == Sign::Negative)];
            if known.as_ref().is_none_or(|known| Sign::from(value.cmp(&known.0)) == side) {
                *known = Some((value, place));
            }
        }
        Ok(StatedBounds(bounds))
    }

    pub(super) fn both(&self, var: Var) -> Option<[&Rational; 2]> {
        let [lower, upper] = self.0.get(&var)?;
        Some([&lower.as_ref()?.0, &upper.as_ref()?.0]).filter(|[lower, upper]| lower <= upper)
    }

    pub(super) fn is_error(&self, var: Var) -> bool {
        self.both(var).is_some_and(|ends| ends.iter().all(|end| end.is_zero() || is_tiny(end)))
    }

    pub(super) fn range(&self, var: Var) -> Interval {
        let end = |side: usize| {
            self.0.get(&var).and_then(|bounds| bounds[side].as_ref()).map(|bound| Interval::from(&bound.0))
        };
        let [lower, upper] = [0, 1].map(|side| end(side).unwrap_or(Interval::ALL));
        // Crossed bounds have no solution, so any range holds them all.
        Interval::new(lower.lower.min(upper.upper), upper.upper)
    }

    /// The only sign besides zero that the bounds allow.
    pub(super) fn side(&self, var: Var) -> Option<Sign> {
        let mut bounds = self.0.get(&var)?.iter().zip([Sign::Positive, Sign::Negative]);
        bounds.find_map(|(bound, side)| (bound.as_ref()?.0.sign() != -side).then_some(side))
    }

    pub(super) fn places(&self, var: Var) -> impl Iterator<Item = usize> {
        self.0.get(&var).into_iter().flatten().flatten().map(|bound| bound.1)
    }
}
