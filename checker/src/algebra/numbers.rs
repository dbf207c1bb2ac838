//! The operations on numbers that the library takes long over, in steps between which the work can stop.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use crate::worker::poll;

/// Up to these lengths, the library takes a few milliseconds at most.
const SHORT_DIGITS: usize = 5_000;
const SHORT_BITS: u64 = 16_000;

/// `digits` must be decimal digits.
pub(crate) fn from_digits(digits: &str) -> BigInt {
    if digits.len() <= SHORT_DIGITS {
        return digits.parse().unwrap_or_default();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let (high, unit) = (from_digits(high), BigInt::from(10).pow(low.len() as u32));
    poll();
    high * unit + from_digits(low)
}

/// Euclid's steps come first, since the library's gcd is slow on numbers that are long, or of unequal length.
pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (mut a, mut b) = (a.abs(), b.abs());
    while !b.is_zero() {
        poll();
        a %= &b;
        if b.bits() <= SHORT_BITS {
            return a.gcd(&b);
        }
        std::mem::swap(&mut a, &mut b);
    }
    a
}

/// In lowest terms. `below` must not be zero.
pub(crate) fn ratio(above: &BigInt, below: &BigInt) -> BigRational {
    let common = gcd(above, below) * below.signum();
    BigRational::new_raw(above / &common, below / &common)
}

pub(crate) fn product_of(a: &BigRational, b: &BigRational) -> BigRational {
    ratio(&(a.numer() * b.numer()), &(a.denom() * b.denom()))
}
