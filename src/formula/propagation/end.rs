//! Exact upper bounds, and their passage to and from the ranges that enclose products.

use crate::algebra::real::Range;
use crate::algebra::{Rational, Relation, Sign};
use crate::budget::{Budget, Budgeted};
use crate::ranges::Reach;
use crate::tuning::formula::propagation_end::{MAX_BITS, MAX_SUM_BITS};

/// An upper bound. The lesser of two is the tighter.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct End {
    pub(super) value: Rational,
    /// Whether the value itself is allowed.
    pub(super) closed: bool,
}

impl Reach for End {
    fn plus(&self, other: &End, budget: &Budget) -> Budgeted<Option<End>> {
        budget.spend(6 + self.value.bits() / 16)?;
        let sum = End { value: &self.value + &other.value, closed: self.closed && other.closed };
        Ok((sum.value.bits() <= MAX_SUM_BITS).then_some(sum))
    }

    fn is_negative(&self) -> bool {
        self.value.sign() == Sign::Negative || (self.value.is_zero() && !self.closed)
    }
}

impl End {
    /// Whether no number keeps this bound while its negation keeps `opposite`.
    pub(super) fn crosses(&self, opposite: &End) -> bool {
        let lower = -&opposite.value;
        lower > self.value || (lower == self.value && !(self.closed && opposite.closed))
    }

    /// A range with every number that keeps the bound.
    pub(super) fn enclosure(&self) -> Range {
        let Some(scale) = Range::around(self.value.denominator()).reciprocal() else { return Range::LINE };
        let below = Range::satisfying(if self.closed { Relation::Le } else { Relation::Lt });
        Range::around(self.value.numerator()).times(scale).plus(below)
    }

    /// The upper end of a range, if it is finite.
    pub(super) fn of(range: Range) -> Option<End> {
        Some(End { value: Rational::from_f64(range.ends[1].value)?, closed: range.ends[1].closed })
    }

    /// This bound, or a slightly weaker one that is short.
    pub(super) fn shortened(self) -> Option<End> {
        if self.value.bits() <= MAX_BITS {
            return Some(self);
        }
        End::of(self.enclosure()).filter(|end| end.value.bits() <= MAX_BITS)
    }
}
