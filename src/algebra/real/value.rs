//! Real values as callers of the library see them.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use num_bigint::BigInt;
use num_rational::BigRational;

use super::dyadic::dyadic;
use super::{Exact, IsolatedRoot, Real};
use crate::algebra::numbers::ceiling::without_length_ceiling;
use crate::algebra::{Int, Poly, Rational, Var};
use crate::budget::{Budget, Budgeted, Limits, Reason};

/// For the public methods that take no limits and cannot fail. `None` only past the ceiling on degrees.
#[allow(clippy::disallowed_methods, reason = "those signatures are released")]
fn at_any_cost<T>(work: impl FnOnce(&Budget) -> Budgeted<T>) -> Option<T> {
    without_length_ceiling(|| work(&Budget::unlimited())).ok()
}

/// The exact value of a real term. Values compare as the numbers that they are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// A rational number.
    Rational(BigRational),
    /// An irrational number.
    Algebraic(AlgebraicNumber),
}

impl Value {
    pub(crate) fn of(value: &Real, budget: &Budget) -> Budgeted<Value> {
        value.classified(budget).map(Value::of_classified)
    }

    /// [`Value::of`], for public methods that cannot fail.
    pub(crate) fn at_any_cost(value: &Real) -> Value {
        Value::of_classified(at_any_cost(|budget| value.classified(budget)).unwrap_or_else(|| value.clone()))
    }

    fn of_classified(value: Real) -> Value {
        match value {
            Real::Rational(value) => Value::Rational((&value).into()),
            irrational => Value::Algebraic(AlgebraicNumber(irrational)),
        }
    }

    /// The value, if it is rational.
    pub fn as_rational(&self) -> Option<&BigRational> {
        match self {
            Value::Rational(value) => Some(value),
            Value::Algebraic(_) => None,
        }
    }

    /// A double within a few units in the last place, unless it overflows or underflows.
    pub fn to_f64(&self) -> f64 {
        match self {
            Value::Rational(value) => Rational::try_from(value).map_or(f64::NAN, |value| value.to_f64()),
            Value::Algebraic(value) => value.to_f64(),
        }
    }

    /// `None` for a fraction whose denominator is zero.
    pub(crate) fn to_real(&self) -> Option<Real> {
        match self {
            Value::Rational(value) => Rational::try_from(value).ok().map(Real::from),
            Value::Algebraic(value) => Some(value.0.clone()),
        }
    }

    /// The exact form in decimal, within the limits on a value: a fraction alone, or else the coefficients of the
    /// minimal polynomial from the constant one up, and then the two ends of an isolating interval.
    pub fn exact_digits(&self, limits: &Limits) -> Result<Vec<String>, Reason> {
        let budget = &Budget::for_value(limits);
        let exact = Exact::of(&self.to_real().ok_or(Reason::Incomplete)?, budget)?;
        let fraction = |number: &Rational| match number.numerator().digits(budget)? {
            numerator if number.is_integer() => Ok(numerator),
            numerator => Ok(format!("{numerator}/{}", number.denominator().digits(budget)?)),
        };
        let Some(root) = exact.as_root(0, budget)? else {
            return exact.as_rational().into_iter().map(fraction).collect();
        };
        root.poly
            .coefficients()
            .iter()
            .map(|value| value.digits(budget))
            .chain(root.ends.iter().map(fraction))
            .collect()
    }

    /// Finds the minimal polynomial within the limits on a value. Otherwise the first method that needs it
    /// finds it, however long that takes.
    pub fn prepare_exact_form(&self, limits: &Limits) -> Result<(), Reason> {
        if let Value::Algebraic(number) = self {
            number.0.exact(&Budget::for_value(limits))?;
        }
        Ok(())
    }
}

impl From<&Exact> for Value {
    fn from(value: &Exact) -> Self {
        Value::of_classified(Real::clone(value))
    }
}

impl From<BigRational> for Value {
    fn from(value: BigRational) -> Self {
        Value::Rational(value)
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Value::Rational(BigInt::from(value).into())
    }
}

fn order(a: &Real, b: &Real) -> Ordering {
    at_any_cost(|budget| a.compare(b, budget)).unwrap_or_else(|| a.to_f64().total_cmp(&b.to_f64()))
}

impl Ord for Value {
    fn cmp(&self, other: &Value) -> Ordering {
        match (self.to_real(), other.to_real()) {
            (Some(own), Some(theirs)) => order(&own, &theirs),
            (own, theirs) => own.is_some().cmp(&theirs.is_some()),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Value) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A fraction such as `-3/2`, or as for [`AlgebraicNumber`].
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Rational(value) => write!(f, "{value}"),
            Value::Algebraic(value) => value.fmt(f),
        }
    }
}

/// An irrational real algebraic number: one root of an irreducible polynomial. Cheap to clone.
///
/// Approximations are cheap. The polynomial may be found only when it is first needed: to show it, its
/// isolating interval or the root's index. No limit stops that, nor a comparison; see
/// [`Value::prepare_exact_form`]. If finding it takes a degree above 2^20, the polynomial is empty and the index 0.
#[derive(Clone)]
pub struct AlgebraicNumber(Real);

impl AlgebraicNumber {
    /// The coefficients of the minimal polynomial, constant term first: coprime, and the last one positive.
    pub fn minimal_polynomial(&self) -> Vec<BigInt> {
        self.read_root(|root| root.poly.coefficients().iter().map(BigInt::from).collect()).unwrap_or_default()
    }

    /// Ends between which this is the only root of the minimal polynomial. Neither end is a root.
    pub fn isolating_interval(&self) -> (BigRational, BigRational) {
        self.read_root(|root| root.ends.each_ref().map(BigRational::from).into())
            .unwrap_or_else(|| self.approximate(64))
    }

    /// The place among the real roots of the minimal polynomial, ascending and counted from 1.
    pub fn root_index(&self) -> usize {
        self.read_root(|root| root.index + 1).unwrap_or(0)
    }

    /// The neighbouring multiples of `2^-bits`, below and above.
    pub fn approximate(&self, bits: u32) -> (BigRational, BigRational) {
        let floor = self.floor(bits as usize);
        let end = |numerator: Int| BigRational::from(&dyadic(numerator, bits as isize));
        (end(floor.clone()), end(floor + &Int::ONE))
    }

    /// The decimal expansion, cut off after `places` digits behind the point.
    pub fn to_decimal(&self, places: u32) -> String {
        at_any_cost(|budget| self.0.to_decimal(places, budget)).unwrap_or_else(|| self.0.to_f64().to_string())
    }

    /// A double within a few units in the last place, unless it overflows or underflows.
    pub fn to_f64(&self) -> f64 {
        let scale = 64 - self.0.to_f64().abs().log2().clamp(-1100.0, 64.0) as isize;
        dyadic(self.floor(scale.unsigned_abs()), scale).to_f64()
    }

    /// Digits of an irrational number raise no degree, so they are always found.
    fn floor(&self, scale: usize) -> Int {
        at_any_cost(|budget| self.0.floor(scale, budget)).unwrap_or_default()
    }

    fn read_root<T>(&self, read: impl FnOnce(IsolatedRoot) -> T) -> Option<T> {
        at_any_cost(|budget| Ok(Exact::of(&self.0, budget)?.as_root(0, budget)?.map(read))).flatten()
    }
}

impl PartialEq for AlgebraicNumber {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for AlgebraicNumber {}

impl Ord for AlgebraicNumber {
    fn cmp(&self, other: &Self) -> Ordering {
        order(&self.0, &other.0)
    }
}

impl PartialOrd for AlgebraicNumber {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Equal numbers have equal digits, and those need no polynomial.
impl Hash for AlgebraicNumber {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.floor(40).hash(state);
    }
}

/// Such as `1.414213... (root 2 of x^2 - 2)`; a precision, as in `{:.20}`, sets the number of places.
impl fmt::Display for AlgebraicNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}...", self.to_decimal(f.precision().unwrap_or(6) as u32))?;
        let described = self.read_root(|root| {
            let poly = Poly::from_univariate(root.poly, Var(0)).to_text(|_| "x".into());
            format!(" (root {} of {poly})", root.index + 1)
        });
        f.write_str(&described.unwrap_or_default())
    }
}

impl fmt::Debug for AlgebraicNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
