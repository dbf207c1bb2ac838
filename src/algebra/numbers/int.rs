//! Integers that stay in one machine word for as long as they fit.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Rem, Shl, Shr, Sub, SubAssign};

use dashu_int::ops::{BitTest, DivRem, SquareRoot};
use dashu_int::{IBig, UBig};
use num_bigint::BigInt;

use super::cost::{LONG_WORDS, long_product_steps, quotient_steps, sum_steps};
use crate::algebra::{Sign, check_bits};
use crate::budget::{Budget, Budgeted, bill_later};

/// `Big` never holds a value that fits `Small`, so derived equality and hashing are right.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Int {
    Small(i64),
    Big(IBig),
}

use Int::{Big, Small};

impl Int {
    pub(crate) const ZERO: Int = Small(0);
    pub(crate) const ONE: Int = Small(1);

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    #[inline]
    pub(crate) fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    #[inline]
    pub(crate) fn is_negative(&self) -> bool {
        self.sign() == Sign::Negative
    }

    #[inline]
    pub(crate) fn sign(&self) -> Sign {
        match self {
            Small(value) => value.cmp(&0).into(),
            Big(value) if value.sign() == dashu_int::Sign::Negative => Sign::Negative,
            Big(_) => Sign::Positive,
        }
    }

    pub(crate) fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    #[inline]
    pub(crate) fn negate(&mut self) {
        *self = match std::mem::take(self) {
            Big(value) => (-value).into(),
            small => -&small,
        };
    }

    /// The number of bits in the magnitude.
    #[inline]
    pub(crate) fn bits(&self) -> usize {
        match self {
            Small(value) => 64 - value.unsigned_abs().leading_zeros() as usize,
            Big(value) => value.bit_len(),
        }
    }

    /// In two's complement, lowest first and without end. Each takes constant time.
    pub(crate) fn binary_digits(&self) -> impl Iterator<Item = bool> + use<> {
        let is_negative = self.is_negative();
        let magnitude = if is_negative { !self.to_big() } else { self.to_big() }.into_parts().1;
        (0..).map(move |place| magnitude.bit(place) != is_negative)
    }

    /// The number of machine words in the magnitude, at least one: a measure of cost.
    #[inline]
    pub(crate) fn words(&self) -> usize {
        match self {
            Small(_) => 1,
            Big(value) => value.as_sign_words().1.len(),
        }
    }

    /// Has the running budget count an operation with `other`, if either is long.
    #[inline]
    fn bill(&self, other: &Int, steps: fn(usize, usize) -> usize) {
        if self.words().max(other.words()) > LONG_WORDS {
            bill_later(steps(self.bits(), other.bits()));
        }
    }

    /// The exponent of two in a number that is not zero.
    pub(in crate::algebra) fn trailing_zeros(&self) -> usize {
        match self {
            Small(value) => value.trailing_zeros() as usize,
            Big(value) => value.trailing_zeros().unwrap_or(0),
        }
    }

    /// The remainder by `2^count` of a number that is not negative.
    pub(in crate::algebra) fn low_bits(&self, count: usize) -> Int {
        match self {
            Small(value) if count < 63 => Small(value & ((1 << count) - 1)),
            Small(_) => self.clone(),
            Big(value) => {
                let words = value.as_sign_words().1;
                let mut low = UBig::from_words(&words[..words.len().min(count.div_ceil(64))]);
                low.clear_high_bits(count);
                IBig::from(low).into()
            }
        }
    }

    pub(in crate::algebra) fn to_u128(&self) -> Option<u128> {
        match self {
            Small(value) => u128::try_from(*value).ok(),
            Big(value) => u128::try_from(value).ok(),
        }
    }

    /// The quotient, if the nonzero `divisor` leaves no remainder.
    pub(crate) fn divide_exactly(&self, divisor: &Int) -> Option<Int> {
        self.bill(divisor, quotient_steps);
        let (quotient, remainder) = match (self, divisor) {
            (_, Small(1)) => return Some(self.clone()),
            (Small(_), _) => return (self % divisor).is_zero().then(|| self / divisor),
            (Big(a), Small(b)) => a.div_rem(IBig::from(*b)),
            (Big(a), Big(b)) => a.div_rem(b),
        };
        remainder.is_zero().then(|| quotient.into())
    }

    /// [`Int::pow`], unless the power is too long.
    pub(crate) fn checked_pow(&self, exponent: u32) -> Budgeted<Int> {
        check_bits(self.abs().bits().saturating_sub(1).saturating_mul(exponent as usize))?;
        Ok(self.pow(exponent))
    }

    pub(crate) fn pow(&self, exponent: u32) -> Int {
        if let Small(base) = self
            && let Some(power) = base.checked_pow(exponent)
        {
            return Small(power);
        }
        if exponent == 1 {
            return self.clone();
        }
        let power = Int::from(self.to_big().pow(exponent as usize));
        power.bill(&power, |bits, _| long_product_steps(bits / 2, bits / 2));
        power
    }

    /// The square root rounded down, unless this is negative.
    pub(crate) fn floor_sqrt(&self) -> Option<Int> {
        self.bill(self, |bits, _| quotient_steps(bits, bits / 2));
        match self {
            Small(value) => value.checked_isqrt().map(Small),
            Big(value) => (!self.is_negative()).then(|| IBig::from(value.sqrt()).into()),
        }
    }

    /// The square root, if this is a square.
    pub(crate) fn square_root(&self) -> Option<Int> {
        self.floor_sqrt().filter(|root| root * root == *self)
    }

    /// The quotient rounded down.
    pub(crate) fn div_floor(&self, divisor: &Int) -> Int {
        let quotient = self / divisor;
        let rounded_up = self.is_negative() != divisor.is_negative() && &quotient * divisor != *self;
        if rounded_up { quotient - &Int::ONE } else { quotient }
    }

    /// The nearest double, or an infinity.
    pub(crate) fn to_f64(&self) -> f64 {
        match self {
            Small(value) => *value as f64,
            Big(value) => value.to_f64().value(),
        }
    }

    /// The quotient within four units in the last place, unless it overflows or underflows.
    #[inline]
    pub(crate) fn ratio_to(&self, divisor: &Int) -> f64 {
        if let (Small(dividend), Small(divisor)) = (self, divisor) {
            return *dividend as f64 / *divisor as f64;
        }
        let top = |value: &Int| {
            let dropped = value.bits().saturating_sub(62);
            ((value >> dropped).to_f64(), dropped as i64)
        };
        let ((dividend, up), (divisor, down)) = (top(self), top(divisor));
        let exponent = (up - down).clamp(-2000, 2000) as i32;
        dividend / divisor * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2)
    }

    pub(crate) fn to_big(&self) -> IBig {
        match self {
            Small(value) => IBig::from(*value),
            Big(value) => value.clone(),
        }
    }
}

impl Default for Int {
    fn default() -> Self {
        Int::ZERO
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(value: i64) -> Self {
        Small(value)
    }
}

impl From<i32> for Int {
    #[inline]
    fn from(value: i32) -> Self {
        Small(value.into())
    }
}

impl From<u32> for Int {
    #[inline]
    fn from(value: u32) -> Self {
        Small(value.into())
    }
}

impl From<i128> for Int {
    #[inline]
    fn from(value: i128) -> Self {
        i64::try_from(value).map_or_else(|_| Big(value.into()), Small)
    }
}

impl From<IBig> for Int {
    #[inline]
    fn from(value: IBig) -> Self {
        match value.as_sign_words() {
            (_, []) => Int::ZERO,
            (dashu_int::Sign::Positive, &[word]) if word < 1 << 63 => Small(word as i64),
            (dashu_int::Sign::Negative, &[word]) if word <= 1 << 63 => Small((word as i64).wrapping_neg()),
            _ => Big(value),
        }
    }
}

impl From<&BigInt> for Int {
    fn from(value: &BigInt) -> Self {
        i64::try_from(value).map_or_else(|_| IBig::from_le_bytes(&value.to_signed_bytes_le()).into(), Small)
    }
}

impl From<&Int> for BigInt {
    fn from(value: &Int) -> Self {
        match value {
            Small(value) => BigInt::from(*value),
            Big(value) => BigInt::from_signed_bytes_le(&value.to_le_bytes()),
        }
    }
}

impl std::str::FromStr for Int {
    type Err = <IBig as std::str::FromStr>::Err;

    fn from_str(digits: &str) -> Result<Self, Self::Err> {
        digits.parse().map(Small).or_else(|_| digits.parse::<IBig>().map(Int::from))
    }
}

/// Division truncates, as it does for machine integers.
macro_rules! operator {
    ($name:ident, $method:ident, $checked:ident, $steps:ident, $assign:ident, $assign_method:ident) => {
        operator!($name, $method, $checked, $steps);

        impl $assign<&Int> for Int {
            #[inline]
            fn $assign_method(&mut self, other: &Int) {
                if let (Small(a), Small(b)) = (&mut *self, other)
                    && let Some(result) = a.$checked(*b)
                {
                    *a = result;
                } else {
                    *self = std::mem::take(self).$method(other);
                }
            }
        }
    };
    ($name:ident, $method:ident, $checked:ident, $steps:ident) => {
        impl $name<&Int> for &Int {
            type Output = Int;

            #[inline]
            fn $method(self, other: &Int) -> Int {
                #[inline(never)]
                fn wide(a: &Int, b: &Int) -> Int {
                    a.bill(b, $steps);
                    match (a, b) {
                        (Small(a), Small(b)) => i128::from(*a).$method(i128::from(*b)).into(),
                        (Small(a), Big(b)) => IBig::from(*a).$method(b).into(),
                        (Big(a), Small(b)) => a.$method(IBig::from(*b)).into(),
                        (Big(a), Big(b)) => a.$method(b).into(),
                    }
                }
                if let (Small(a), Small(b)) = (self, other)
                    && let Some(result) = a.$checked(*b)
                {
                    return Small(result);
                }
                wide(self, other)
            }
        }

        impl $name<&Int> for Int {
            type Output = Int;

            #[inline]
            fn $method(self, other: &Int) -> Int {
                if matches!(self, Big(_)) {
                    self.bill(other, $steps);
                }
                match (self, other) {
                    (Big(a), Big(b)) => a.$method(b).into(),
                    (Big(a), Small(b)) => a.$method(IBig::from(*b)).into(),
                    (small, _) => (&small).$method(other),
                }
            }
        }
    };
}

operator!(Add, add, checked_add, sum_steps, AddAssign, add_assign);
operator!(Sub, sub, checked_sub, sum_steps, SubAssign, sub_assign);
operator!(Mul, mul, checked_mul, long_product_steps, MulAssign, mul_assign);
operator!(Div, div, checked_div, quotient_steps);
operator!(Rem, rem, checked_rem, quotient_steps);

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Shl<usize> for &Int {
    type Output = Int;

    fn shl(self, bits: usize) -> Int {
        match self {
            Small(value) if bits < 64 => (i128::from(*value) << bits).into(),
            Small(value) => (IBig::from(*value) << bits).into(),
            Big(value) => Big(value << bits),
        }
    }
}

/// Rounds down.
impl Shr<usize> for &Int {
    type Output = Int;

    fn shr(self, bits: usize) -> Int {
        match self {
            Small(value) => Small(value >> bits.min(63)),
            Big(value) => (value >> bits).into(),
        }
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            (Big(_), Small(_)) => self.sign().cmp(&Sign::Zero),
            (Small(_), Big(_)) => Sign::Zero.cmp(&other.sign()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Int {
    /// The number in decimal. A long one is written by halves, between which a limit can stop this.
    pub(crate) fn digits(&self, budget: &Budget) -> Budgeted<String> {
        budget.spend(5 + self.bits() / 8)?;
        if self.words() <= 8 * LONG_WORDS {
            return Ok(self.to_string());
        }
        let places = self.bits() * 3 / 20;
        let unit = Int::from(10).pow(places as u32);
        let high = &self.abs() / &unit;
        let low = (self.abs() - &(&high * &unit)).digits(budget)?;
        let sign = if self.is_negative() { "-" } else { "" };
        Ok(format!("{sign}{}{}{low}", high.digits(budget)?, "0".repeat(places - low.len())))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Small(value) => write!(f, "{value}"),
            Big(value) => write!(f, "{value}"),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn binary_digits_are_in_twos_complement() {
        for value in [0, 1, -1, 6, -6, i64::MIN, i64::MAX] {
            let expected = |place: usize| place >= 70 && (value >> (place - 70).min(63)) & 1 == 1;
            let long = &Int::from(value) << 70;
            assert!(long.binary_digits().take(200).eq((0..200).map(expected)), "{value}");
            assert!(Int::from(value).binary_digits().take(130).eq((70..200).map(expected)), "{value}");
        }
    }
}
