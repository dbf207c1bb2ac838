//! Real algebraic numbers, rational or not, with their order and arithmetic.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use super::algebraic::{Algebraic, order_of};
use super::dyadic::dyadic;
use super::element::Element;
use super::{Interval, Point, quotient_at, sign_at, value_at};
use crate::algebra::numbers::cost::long_product_steps;
use crate::algebra::{Int, Poly, Rational, Sign, Var, check_bits};
use crate::budget::{Budget, Budgeted};
use crate::tuning::algebra::real_algebraic::FIRST_SCALE;

/// A real algebraic number. Cheap to clone, and `Send + Sync`.
///
/// Comparing two can take any amount of algebra, so there is no `Ord`, `Eq` or `Hash`: see [`Real::compare`],
/// and for keys [`Exact`](super::Exact) and [`Identity`](super::Identity).
#[derive(Clone)]
pub(crate) enum Real {
    Rational(Rational),
    Irrational(Arc<Algebraic>),
    /// Not zero, but perhaps rational.
    Element(Arc<Element>),
}

impl Real {
    pub(crate) const ZERO: Real = Real::Rational(Rational::ZERO);

    /// An element counts as irrational here; see [`Real::classified`].
    #[inline]
    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        match self {
            Real::Rational(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_zero)
    }

    pub(crate) fn sign(&self, budget: &Budget) -> Budgeted<Sign> {
        self.compare(&Real::ZERO, budget).map(Sign::from)
    }

    /// Right to about twelve digits, unless it overflows or underflows.
    pub(crate) fn to_f64(&self) -> f64 {
        match self {
            Real::Rational(value) => value.to_f64(),
            _ => self.enclosure().lower.midpoint(self.enclosure().upper),
        }
    }

    /// A narrow interval that holds the number.
    #[inline]
    pub(crate) fn enclosure(&self) -> Interval {
        match self {
            Real::Rational(value) => value.into(),
            Real::Irrational(value) => value.enclosure,
            Real::Element(value) => value.enclosure,
        }
    }

    /// The degree of the minimal polynomial, or for an element a bound on it.
    pub(crate) fn degree(&self) -> usize {
        match self {
            Real::Rational(_) => 1,
            Real::Irrational(value) => value.poly().degree(),
            Real::Element(value) => value.generators.degree(),
        }
    }

    /// Whether the exact form may be out of reach.
    pub(crate) fn is_enclosed(&self) -> bool {
        matches!(self, Real::Element(value) if value.generators.has_enclosed())
    }

    /// The same number, but no element: a rational, or with its minimal polynomial.
    pub(crate) fn exact(&self, budget: &Budget) -> Budgeted<Real> {
        match self {
            Real::Element(value) => value.exact(budget).cloned(),
            _ => Ok(self.clone()),
        }
    }

    /// The same number, as a [`Real::Rational`] if it is rational. This can be far cheaper than [`Real::exact`].
    pub(crate) fn classified(&self, budget: &Budget) -> Budgeted<Real> {
        match self {
            Real::Element(value) if value.is_clearly_irrational(budget)? => Ok(self.clone()),
            _ => self.exact(budget),
        }
    }

    /// The point where `Var(0)` is this number and `Var(1)` the other.
    fn paired_with(&self, other: &Real) -> Point {
        let mut point = Point::default();
        point.set(Var(0), self.clone());
        point.set(Var(1), other.clone());
        point
    }

    pub(crate) fn times(&self, other: &Real, budget: &Budget) -> Budgeted<Real> {
        match (self, other) {
            (Real::Rational(a), Real::Rational(b)) => Ok(a.times_within(b, budget)?.into()),
            _ => value_at(&(&Poly::var(Var(0)) * &Poly::var(Var(1))), &self.paired_with(other), budget),
        }
    }

    /// This keeps the minimal polynomial, if there is one.
    pub(crate) fn negated(&self, budget: &Budget) -> Budgeted<Real> {
        match self {
            Real::Rational(value) => Ok((-value).into()),
            Real::Irrational(value) => Ok(value.negated().into()),
            Real::Element(_) => self.times(&Int::from(-1).into(), budget),
        }
    }

    /// `None` for zero.
    pub(crate) fn reciprocal(&self, budget: &Budget) -> Budgeted<Option<Real>> {
        match self {
            Real::Rational(value) => Ok((!value.is_zero()).then(|| value.reciprocal().into())),
            _ => quotient_at(&Poly::constant(1), &Poly::var(Var(0)), &self.paired_with(&Real::ZERO), budget),
        }
    }

    #[inline]
    pub(crate) fn compare(&self, other: &Real, budget: &Budget) -> Budgeted<Ordering> {
        match (self, other) {
            (Real::Rational(a), Real::Rational(b)) => Ok(a.cmp(b)),
            _ => self.compare_irrational(other, budget),
        }
    }

    fn compare_irrational(&self, other: &Real, budget: &Budget) -> Budgeted<Ordering> {
        if let Some(order) = order_of(self.enclosure(), other.enclosure()) {
            return Ok(order);
        }
        match (self, other) {
            (Real::Element(a), Real::Element(b)) if Arc::ptr_eq(a, b) => Ok(Ordering::Equal),
            (Real::Element(_), _) | (_, Real::Element(_)) => {
                let difference = &Poly::var(Var(0)) - &Poly::var(Var(1));
                Ok(sign_at(&difference, &self.paired_with(other), budget)?.cmp(&Sign::Zero))
            }
            (Real::Irrational(a), Real::Irrational(b)) if a.is_conjugate_of(b) => Ok(a.index.cmp(&b.index)),
            _ => self.first_difference(other, budget),
        }
    }

    /// The order of two numbers that are known to differ.
    fn first_difference(&self, other: &Real, budget: &Budget) -> Budgeted<Ordering> {
        let mut scale = FIRST_SCALE.unsigned_abs();
        loop {
            match self.floor(scale, budget)?.cmp(&other.floor(scale, budget)?) {
                Ordering::Equal => scale *= 2,
                order => return Ok(order),
            }
            check_bits(scale)?;
        }
    }

    /// This is free unless one is an element, so it is cheaper than [`Real::compare`].
    #[inline]
    pub(crate) fn equals(&self, other: &Real, budget: &Budget) -> Budgeted<bool> {
        match (self, other) {
            (Real::Element(_), _) | (_, Real::Element(_)) => Ok(self.compare(other, budget)?.is_eq()),
            _ => Ok(self.is_identical_to(other)),
        }
    }

    /// Equality, except that an element is identical only to itself.
    #[inline]
    pub(crate) fn is_identical_to(&self, other: &Real) -> bool {
        match (self, other) {
            (Real::Rational(a), Real::Rational(b)) => a == b,
            (Real::Irrational(a), Real::Irrational(b)) => a.index == b.index && a.is_conjugate_of(b),
            (Real::Element(a), Real::Element(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }

    /// The number times `2^scale`, rounded down.
    pub(crate) fn floor(&self, scale: usize, budget: &Budget) -> Budgeted<Int> {
        match self {
            Real::Rational(value) => Ok((value.numerator() << scale).div_floor(value.denominator())),
            Real::Irrational(value) => value.floor_at(scale as isize, budget),
            Real::Element(value) => value.floor_by(&Int::ONE, scale as isize, budget),
        }
    }

    pub(crate) fn is_whole(&self, budget: &Budget) -> Budgeted<bool> {
        Ok(self.classified(budget)?.as_rational().is_some_and(Rational::is_integer))
    }

    /// The greatest integer strictly below the number times `2^scale`.
    pub(crate) fn below(&self, scale: usize, budget: &Budget) -> Budgeted<Int> {
        if let Real::Rational(value) = self {
            return Ok(((value.numerator() << scale) - &Int::ONE).div_floor(value.denominator()));
        }
        let floor = self.floor(scale, budget)?;
        let is_on_grid = matches!(self, Real::Element(_))
            && self.equals(&dyadic(floor.clone(), scale as isize).into(), budget)?;
        Ok(if is_on_grid { floor - &Int::ONE } else { floor })
    }

    /// The decimal expansion, cut off after `places` digits behind the point. It needs no minimal polynomial.
    pub(crate) fn to_decimal(&self, places: u32, budget: &Budget) -> Budgeted<String> {
        let is_negative = self.sign(budget)? == Sign::Negative;
        let bits = 4 * places as usize;
        check_bits(bits)?;
        budget.spend(20 + long_product_steps(bits, bits))?;
        let unit = Int::from(10).pow(places);
        let factor = if is_negative { -&unit } else { unit };
        let digits = match self {
            Real::Rational(value) => value.numerator() * &factor / value.denominator(),
            Real::Element(value) => value.floor_by(&factor, 0, budget)?,
            Real::Irrational(value) => {
                let mut scale = factor.bits() + 16;
                loop {
                    let end = value.floor_at(scale as isize, budget)? * &factor;
                    let digits = &end >> scale;
                    if digits == &(end + &factor) >> scale {
                        break digits;
                    }
                    scale *= 2;
                }
            }
        };
        let digits = digits.digits(budget)?;
        let padded = "0".repeat((places as usize + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = padded.split_at(padded.len() - places as usize);
        Ok(format!(
            "{}{whole}{}{fraction}",
            if is_negative { "-" } else { "" },
            if places == 0 { "" } else { "." }
        ))
    }
}

impl From<Rational> for Real {
    #[inline]
    fn from(value: Rational) -> Self {
        Real::Rational(value)
    }
}

impl From<Int> for Real {
    fn from(value: Int) -> Self {
        Real::Rational(value.into())
    }
}

impl From<Algebraic> for Real {
    fn from(value: Algebraic) -> Self {
        Real::Irrational(Arc::new(value))
    }
}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Real::Rational(value) => write!(f, "{value}"),
            _ => write!(f, "{}...(degree {})", self.to_f64(), self.degree()),
        }
    }
}
