//! Real algebraic numbers, rational or not, with their order and arithmetic.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::algebraic::{Algebraic, first_difference, order_of};
use super::bracket::dyadic;
use super::{Interval, Point, value_at};
use crate::algebra::{Int, Poly, Rational, Var};
use crate::budget::{Budget, Budgeted};

/// A real algebraic number. Cheap to clone; `Send + Sync`; equality, order and hash are by value.
#[derive(Clone)]
pub(crate) enum Real {
    Rational(Rational),
    Irrational(Arc<Algebraic>),
}

impl Real {
    pub(crate) const ZERO: Real = Real::Rational(Rational::ZERO);

    #[inline]
    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        match self {
            Real::Rational(value) => Some(value),
            Real::Irrational(_) => None,
        }
    }

    /// Right to about twelve digits, unless it overflows or underflows.
    pub(crate) fn to_f64(&self) -> f64 {
        match self {
            Real::Rational(value) => value.to_f64(),
            Real::Irrational(value) => value.enclosure.lower.midpoint(value.enclosure.upper),
        }
    }

    /// A narrow interval that holds the number.
    #[inline]
    pub(crate) fn enclosure(&self) -> Interval {
        match self {
            Real::Rational(value) => value.into(),
            Real::Irrational(value) => value.enclosure,
        }
    }

    /// The degree of the minimal polynomial.
    pub(crate) fn degree(&self) -> usize {
        match self {
            Real::Rational(_) => 1,
            Real::Irrational(value) => value.poly().degree(),
        }
    }

    pub(crate) fn times(&self, other: &Real, budget: &Budget) -> Budgeted<Real> {
        match (self, other) {
            (Real::Rational(a), Real::Rational(b)) => Ok(a.times_within(b, budget)?.into()),
            _ => {
                let mut point = Point::default();
                point.set(Var(0), self.clone());
                point.set(Var(1), other.clone());
                value_at(&(&Poly::var(Var(0)) * &Poly::var(Var(1))), &point, budget)
            }
        }
    }

    /// `None` for zero.
    pub(crate) fn reciprocal(&self, budget: &Budget) -> Budgeted<Option<Real>> {
        Ok(match self {
            Real::Rational(value) => (!value.is_zero()).then(|| value.reciprocal().into()),
            Real::Irrational(value) => Some(value.reciprocal(budget)?.into()),
        })
    }

    /// The number times `2^scale`, rounded down.
    pub(crate) fn floor(&self, scale: usize) -> Int {
        match self {
            Real::Rational(value) => (value.numerator() << scale).div_floor(value.denominator()),
            Real::Irrational(value) => value.floor(scale as isize),
        }
    }

    /// The greatest integer strictly below the number times `2^scale`.
    pub(crate) fn below(&self, scale: usize) -> Int {
        match self {
            Real::Rational(value) => {
                ((value.numerator() << scale) - &Int::ONE).div_floor(value.denominator())
            }
            Real::Irrational(_) => self.floor(scale),
        }
    }
}

impl From<Rational> for Real {
    #[inline]
    fn from(value: Rational) -> Self {
        Real::Rational(value)
    }
}

impl From<Algebraic> for Real {
    fn from(value: Algebraic) -> Self {
        Real::Irrational(Arc::new(value))
    }
}

impl PartialEq for Real {
    #[inline]
    fn eq(&self, other: &Real) -> bool {
        match (self, other) {
            (Real::Rational(a), Real::Rational(b)) => a == b,
            (Real::Irrational(a), Real::Irrational(b)) => a.index == b.index && a.is_conjugate_of(b),
            _ => false,
        }
    }
}

impl Eq for Real {}

impl Hash for Real {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Real::Rational(value) => value.hash(state),
            Real::Irrational(value) => (value.minimal.hash, value.index).hash(state),
        }
    }
}

impl Ord for Real {
    fn cmp(&self, other: &Real) -> Ordering {
        match (self, other) {
            (Real::Rational(a), Real::Rational(b)) => a.cmp(b),
            (Real::Irrational(a), Real::Irrational(b)) => a.compare(b),
            _ => order_of(self.enclosure(), other.enclosure()).unwrap_or_else(|| {
                first_difference(|scale| {
                    self.floor(scale.unsigned_abs()).cmp(&other.floor(scale.unsigned_abs()))
                })
            }),
        }
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Real) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Real::Rational(value) => write!(f, "{value}"),
            Real::Irrational(_) => write!(f, "{}...(degree {})", self.to_f64(), self.degree()),
        }
    }
}

/// A simple rational strictly between two ends, where `None` is infinite: the integer nearest zero if
/// there is one, otherwise a dyadic with the smallest denominator. `lower` must be below `upper`.
pub(crate) fn simple_between(lower: Option<&Real>, upper: Option<&Real>) -> Rational {
    let first = lower.map(|end| end.floor(0) + &Int::ONE);
    let last = upper.map(|end| end.below(0));
    if let (Some(lower), Some(upper)) = (lower, upper)
        && first > last
    {
        return simplest_dyadic(lower, upper);
    }
    let at_least_first = first.map_or(Int::ZERO, |first| first.max(Int::ZERO));
    last.map_or(at_least_first.clone(), |last| last.min(at_least_first)).into()
}

fn simplest_dyadic(lower: &Real, upper: &Real) -> Rational {
    assert!(lower < upper, "there is nothing between {lower:?} and {upper:?}");
    let mut scale = 8;
    let (before, last) = loop {
        let (before, last) = (lower.floor(scale), upper.below(scale));
        if before < last {
            break (before, last);
        }
        scale *= 2;
    };
    // Drop as many low bits as still leave a number in (before, last].
    let (mut fits, mut too_many) = (0, scale);
    while too_many - fits > 1 {
        let middle = fits.midpoint(too_many);
        *(if &before >> middle < &last >> middle { &mut fits } else { &mut too_many }) = middle;
    }
    dyadic(&last >> fits, (scale - fits) as isize)
}
