//! Real values as callers of the library see them.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::Real;
use super::algebraic::Algebraic;
use super::bracket::dyadic;
use crate::algebra::{Int, Poly, Rational, Var};

/// The exact value of a real term. Values compare as the numbers that they are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// A rational number.
    Rational(BigRational),
    /// An irrational number.
    Algebraic(AlgebraicNumber),
}

impl Value {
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
            Value::Algebraic(value) => Some(value.real()),
        }
    }
}

impl From<&Real> for Value {
    fn from(value: &Real) -> Self {
        match value {
            Real::Rational(value) => Value::Rational(value.into()),
            Real::Irrational(value) => Value::Algebraic(AlgebraicNumber(value.clone())),
        }
    }
}

impl From<Real> for Value {
    fn from(value: Real) -> Self {
        Value::from(&value)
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

impl Ord for Value {
    fn cmp(&self, other: &Value) -> Ordering {
        self.to_real().cmp(&other.to_real())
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
#[derive(Clone)]
pub struct AlgebraicNumber(Arc<Algebraic>);

impl AlgebraicNumber {
    /// The coefficients of the minimal polynomial, constant term first: coprime, and the last one positive.
    pub fn minimal_polynomial(&self) -> Vec<BigInt> {
        self.0.poly().coefficients().iter().map(BigInt::from).collect()
    }

    /// Ends between which this is the only root of the minimal polynomial. Neither end is a root.
    pub fn isolating_interval(&self) -> (BigRational, BigRational) {
        self.approximate(self.0.isolating_bracket().scale as u32)
    }

    /// The place among the real roots of the minimal polynomial, ascending and counted from 1.
    pub fn root_index(&self) -> usize {
        self.0.index + 1
    }

    /// The neighbouring multiples of `2^-bits`, below and above.
    pub fn approximate(&self, bits: u32) -> (BigRational, BigRational) {
        let floor = self.0.floor(bits as isize);
        let end = |numerator: Int| BigRational::from(&dyadic(numerator, bits as isize));
        (end(floor.clone()), end(floor + &Int::ONE))
    }

    /// The decimal expansion, cut off after `places` digits behind the point.
    pub fn to_decimal(&self, places: u32) -> String {
        let (sign, size) = if self.0.is_negative() { ("-", &self.0.negated()) } else { ("", &*self.0) };
        let unit = Int::from(10).pow(places);
        let mut scale = unit.bits() + 16;
        let digits = loop {
            let below = size.floor(scale as isize) * &unit;
            let digits = &below >> scale;
            if digits == &(below + &unit) >> scale {
                break digits;
            }
            scale *= 2;
        };
        let digits = digits.to_string();
        let padded = "0".repeat((places as usize + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = padded.split_at(padded.len() - places as usize);
        format!("{sign}{whole}{}{fraction}", if places == 0 { "" } else { "." })
    }

    /// A double within a few units in the last place, unless it overflows or underflows.
    pub fn to_f64(&self) -> f64 {
        let scale = 64 - self.real().to_f64().abs().log2().clamp(-1100.0, 64.0) as isize;
        dyadic(self.0.floor(scale), scale).to_f64()
    }

    fn real(&self) -> Real {
        Real::Irrational(self.0.clone())
    }
}

impl PartialEq for AlgebraicNumber {
    fn eq(&self, other: &Self) -> bool {
        self.real() == other.real()
    }
}

impl Eq for AlgebraicNumber {}

impl Hash for AlgebraicNumber {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.real().hash(state);
    }
}

impl Ord for AlgebraicNumber {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.compare(&other.0)
    }
}

impl PartialOrd for AlgebraicNumber {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Such as `1.414213... (root 2 of x^2 - 2)`; a precision, as in `{:.20}`, sets the number of places.
impl fmt::Display for AlgebraicNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let poly = Poly::from_univariate(self.0.poly(), Var(0)).to_text(|_| "x".into());
        let places = f.precision().unwrap_or(6) as u32;
        write!(f, "{}... (root {} of {poly})", self.to_decimal(places), self.root_index())
    }
}

impl fmt::Debug for AlgebraicNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
