//! Closed intervals of doubles, rounded outwards, so that they always hold the exact result.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::algebra::{Int, Rational, Sign};

/// The reals from `lower` to `upper`. An infinite end means no bound; an end is never NaN, `lower` is
/// never +∞ and `upper` never -∞. An end that a double can hold is usually computed without loss.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

/// Below this, the rounding error of a product may itself underflow.
pub(super) const TINY: f64 = 1e-280;

impl Interval {
    pub(crate) const ZERO: Interval = Interval::point(0.0);
    pub(crate) const ONE: Interval = Interval::point(1.0);
    pub(crate) const ALL: Interval = Interval::new(f64::NEG_INFINITY, f64::INFINITY);

    pub(crate) const fn new(lower: f64, upper: f64) -> Self {
        Interval { lower, upper }
    }

    pub(crate) const fn point(value: f64) -> Self {
        Interval::new(value, value)
    }

    /// Holds every number that `estimate` misses by a few units in the last place, or by overflowing
    /// or underflowing.
    fn around(estimate: f64) -> Self {
        let size = estimate.abs();
        let lower = if size < TINY { 0.0 } else { size.min(f64::MAX / 4.0) * (1.0 - 16.0 * f64::EPSILON) };
        let positive = Interval::new(lower, size.max(TINY) * (1.0 + 16.0 * f64::EPSILON));
        if estimate.is_sign_negative() { -positive } else { positive }
    }

    /// The sign that all members share, if they do.
    #[inline]
    pub(crate) fn sign(self) -> Option<Sign> {
        if self.lower > 0.0 {
            Some(Sign::Positive)
        } else if self.upper < 0.0 {
            Some(Sign::Negative)
        } else {
            (self.lower == self.upper).then_some(Sign::Zero)
        }
    }

    pub(crate) fn contains(self, value: f64) -> bool {
        self.lower <= value && value <= self.upper
    }

    /// `self + a * b`, faster than that and a few units in the last place wider.
    #[inline]
    pub(crate) fn plus_product(self, a: Interval, b: Interval) -> Interval {
        let corners = [a.lower * b.lower, a.lower * b.upper, a.upper * b.lower, a.upper * b.upper];
        let least = |x: f64, y: f64| if x < y { x } else { y };
        let greatest = |x: f64, y: f64| if x > y { x } else { y };
        let lower = least(least(corners[0], corners[1]), least(corners[2], corners[3]));
        let upper = greatest(greatest(corners[0], corners[1]), greatest(corners[2], corners[3]));
        let slack = |own: f64, product: f64| (own.abs() + product.abs()) * (2.0 * f64::EPSILON) + TINY;
        let sum = Interval::new(
            self.lower + lower - slack(self.lower, lower),
            self.upper + upper + slack(self.upper, upper),
        );
        let is_finite =
            (corners[0] + corners[1] + corners[2] + corners[3] + sum.lower + sum.upper).is_finite();
        if is_finite { sum } else { self + a * b }
    }

    pub(crate) fn pow(self, exponent: u32) -> Interval {
        let down = |base: f64| power(base, exponent, product_down);
        let up = |base: f64| power(base, exponent, product_up);
        match exponent {
            0 => Interval::ONE,
            1 => self,
            _ if self.lower >= 0.0 => Interval::new(down(self.lower), up(self.upper)),
            _ if exponent.is_multiple_of(2) => {
                Interval::new(down((-self.upper).max(0.0)), up(self.upper.max(-self.lower)))
            }
            _ if self.upper <= 0.0 => -(-self).pow(exponent),
            _ => Interval::new(-up(-self.lower), up(self.upper)),
        }
    }

    /// The real roots of a positive `degree` of the members: for an even degree only those that are not
    /// negative, and `None` if there are none.
    pub(crate) fn root(self, degree: u32) -> Option<Interval> {
        let down = |value: f64| if value < 0.0 { -root_up(-value, degree) } else { root_down(value, degree) };
        if !degree.is_multiple_of(2) {
            return Some(Interval::new(down(self.lower), -down(-self.upper)));
        }
        (self.upper >= 0.0).then(|| Interval::new(down(self.lower.max(0.0)), root_up(self.upper, degree)))
    }

    /// The reciprocals of the members other than zero.
    fn reciprocal(self) -> Interval {
        if self.lower >= 0.0 && self.upper > 0.0 {
            let (lower, upper) = (1.0 / self.upper, 1.0 / self.lower.abs());
            let lower = if product_up(lower, self.upper) <= 1.0 { lower } else { lower.next_down() };
            let upper = if product_down(upper, self.lower) >= 1.0 { upper } else { upper.next_up() };
            Interval::new(lower, upper)
        } else if self.upper <= 0.0 && self.lower < 0.0 {
            -(-self).reciprocal()
        } else {
            Interval::ALL
        }
    }
}

/// The rounded sum, and Knuth's exact rounding error, which is NaN after an overflow.
#[inline]
pub(super) fn sum_with_error(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let share = sum - a;
    (sum, (a - (sum - share)) + (b - share))
}

#[inline]
fn sum_down(a: f64, b: f64) -> f64 {
    let (sum, error) = sum_with_error(a, b);
    if error >= 0.0 { sum } else { sum.next_down() }
}

/// Zero times an infinite end is zero, since the end itself is not a member.
#[inline]
fn product_down(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.abs() >= TINY {
        if a.mul_add(b, -product) >= 0.0 { product } else { product.next_down() }
    } else if a == 0.0 || b == 0.0 {
        0.0
    } else if (a > 0.0) == (b > 0.0) {
        product.next_down().max(0.0)
    } else {
        product.next_down()
    }
}

#[inline]
fn product_up(a: f64, b: f64) -> f64 {
    -product_down(-a, b)
}

/// The base must not be negative, nor the exponent zero.
fn power(base: f64, exponent: u32, product: impl Fn(f64, f64) -> f64) -> f64 {
    (0..exponent.ilog2()).rev().fold(base, |power, bit| {
        let square = product(power, power);
        if exponent >> bit & 1 == 1 { product(square, base) } else { square }
    })
}

fn root_estimate(value: f64, degree: u32) -> f64 {
    if degree == 2 { value.sqrt() } else { value.powf(1.0 / f64::from(degree)) }
}

/// Relative corrections to try on an estimate, the smallest first.
const NUDGES: [f64; 5] = [0.0, f64::EPSILON, 1e-14, 1e-11, 1e-3];

fn root_down(value: f64, degree: u32) -> f64 {
    let estimate = root_estimate(value, degree);
    let mut tries = NUDGES.iter().map(|nudge| estimate * (1.0 - nudge));
    tries.find(|&root| power(root, degree, product_up) <= value).unwrap_or(value.min(1.0))
}

fn root_up(value: f64, degree: u32) -> f64 {
    let estimate = root_estimate(value, degree);
    let mut tries = NUDGES.iter().map(|nudge| estimate * (1.0 + nudge));
    tries.find(|&root| power(root, degree, product_down) >= value).unwrap_or(value.max(1.0))
}

impl From<&Int> for Interval {
    #[inline]
    fn from(value: &Int) -> Self {
        if value.bits() <= 53 { Interval::point(value.to_f64()) } else { Interval::around(value.to_f64()) }
    }
}

impl From<&Rational> for Interval {
    #[inline]
    fn from(value: &Rational) -> Self {
        if value.is_integer() {
            return value.numerator().into();
        }
        if value.numerator().bits().max(value.denominator().bits()) > 53 {
            return Interval::around(value.to_f64());
        }
        let (numerator, denominator) = (value.numerator().to_f64(), value.denominator().to_f64());
        let quotient = numerator / denominator;
        let excess = quotient.mul_add(denominator, -numerator);
        let lower = if excess > 0.0 { quotient.next_down() } else { quotient };
        Interval::new(lower, if excess < 0.0 { quotient.next_up() } else { quotient })
    }
}

impl Neg for Interval {
    type Output = Interval;

    #[inline]
    fn neg(self) -> Interval {
        Interval::new(-self.upper, -self.lower)
    }
}

impl Add for Interval {
    type Output = Interval;

    #[inline]
    fn add(self, other: Interval) -> Interval {
        Interval::new(sum_down(self.lower, other.lower), -sum_down(-self.upper, -other.upper))
    }
}

impl Sub for Interval {
    type Output = Interval;

    #[inline]
    fn sub(self, other: Interval) -> Interval {
        Add::add(self, -other)
    }
}

impl Mul for Interval {
    type Output = Interval;

    #[inline]
    fn mul(self, other: Interval) -> Interval {
        let (a, b) = if self.upper <= 0.0 { (-self, -other) } else { (self, other) };
        if a.lower >= 0.0 {
            return Interval::new(
                product_down(if b.lower >= 0.0 { a.lower } else { a.upper }, b.lower),
                product_up(if b.upper >= 0.0 { a.upper } else { a.lower }, b.upper),
            );
        }
        Interval::new(
            product_down(a.lower, b.upper).min(product_down(a.upper, b.lower)),
            product_up(a.lower, b.lower).max(product_up(a.upper, b.upper)),
        )
    }
}

/// Holds the quotients by every member of the divisor other than zero.
impl Div for Interval {
    type Output = Interval;

    fn div(self, divisor: Interval) -> Interval {
        Mul::mul(self, divisor.reciprocal())
    }
}
