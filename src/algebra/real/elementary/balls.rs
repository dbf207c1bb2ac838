//! The functions on balls of any precision. What cannot be enclosed is [`Reason::Incomplete`].

use std::sync::LazyLock;

use super::Elementary;
use crate::algebra::real::Ball;
use crate::algebra::{Int, Rational, Sign};
use crate::budget::{Budget, Budgeted, Reason};

/// Pi times two to the power `STORED_BITS`, rounded down.
const STORED_PI: &str = "14333329926761567455775730701799299831126131522901418329710873694248203755857903\
    8949784599789488370383371844703607891023052522730901927090307642484282927764802321024763275521855795\
    01988876367276";
const STORED_BITS: usize = 640;
/// An exponential is enclosed for arguments of up to this many bits before the point, and a sine for this many.
const LARGEST_EXPONENT: isize = 40;
const LARGEST_ANGLE: isize = 1 << 21;
/// Each step of a series loses a little.
const GUARD_BITS: usize = 16;
/// A ball with fewer right bits is better enclosed by its ends.
const NARROW: usize = 30;

/// How many bits a computation keeps, and what it may cost.
#[derive(Clone, Copy)]
pub(crate) struct Precision<'a> {
    pub(crate) bits: usize,
    pub(crate) budget: &'a Budget,
}

fn whole(value: i64) -> Ball {
    Int::from(value).into()
}

impl Ball {
    pub(super) fn negated(&self) -> Ball {
        Ball { middle: -&self.middle, ..self.clone() }
    }

    pub(super) fn doubled(self, times: isize) -> Ball {
        Ball { exponent: self.exponent + times, ..self }
    }

    /// Centred at zero, and with all members of this one.
    fn spread(&self) -> Ball {
        Ball { middle: Int::ZERO, radius: self.middle.abs() + &self.radius, exponent: self.exponent }
    }

    /// About the midpoint.
    pub(crate) fn to_f64(&self) -> f64 {
        let dropped = self.middle.bits().saturating_sub(60);
        let exponent = (self.exponent + dropped as isize).clamp(-2000, 2000) as i32;
        (&self.middle >> dropped).to_f64() * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2)
    }
}

impl Precision<'_> {
    fn raised(self, by: usize) -> Self {
        Precision { bits: self.bits + by, ..self }
    }

    pub(super) fn add(self, a: &Ball, b: &Ball) -> Budgeted<Ball> {
        Ball::sum(&[a.clone(), b.clone()], self.bits, self.budget)
    }

    pub(super) fn multiply(self, a: &Ball, b: &Ball) -> Budgeted<Ball> {
        a.times(b, self.bits, self.budget)
    }

    pub(super) fn divide(self, a: &Ball, b: &Ball) -> Budgeted<Ball> {
        a.over(b, self.bits, self.budget)?.ok_or(Reason::Incomplete)
    }

    pub(super) fn fraction(self, value: &Rational) -> Budgeted<Ball> {
        let numerator = Ball::from(value.numerator().clone());
        if value.is_integer() {
            Ok(numerator)
        } else {
            self.divide(&numerator, &value.denominator().clone().into())
        }
    }

    /// Holds both, and everything between them.
    pub(super) fn hull(self, a: &Ball, b: &Ball) -> Budgeted<Ball> {
        Ok(self.add(&self.add(a, b)?, &self.add(a, &b.negated())?.spread())?.doubled(-1))
    }

    /// The sum of `term(k) / weight(k)`, where `term(0) = 1` and `term(k) = term(k - 1) ratio / divisor(k)`. No term
    /// may be more than half the one before.
    fn series(self, ratio: &Ball, divisor: fn(i64) -> i64, weight: fn(i64) -> i64) -> Budgeted<Ball> {
        let (mut term, mut terms) = (whole(1), vec![whole(1)]);
        let over = |ball: Ball, by: i64| if by == 1 { Ok(ball) } else { self.divide(&ball, &whole(by)) };
        for place in 1.. {
            term = over(self.multiply(&term, ratio)?, divisor(place))?;
            terms.push(over(term.clone(), weight(place))?);
            if term.size() < -(self.bits as isize) || (term.middle.is_zero() && term.radius.is_zero()) {
                break;
            }
            if terms.len() > 64 {
                terms = vec![Ball::sum(&terms, self.bits, self.budget)?];
            }
        }
        // All later terms together are no larger than the last.
        terms.push(term.spread());
        Ball::sum(&terms, self.bits, self.budget)
    }

    /// The arctangent of a small number, or the hyperbolic one.
    fn odd_series(self, z: &Ball, is_hyperbolic: bool) -> Budgeted<Ball> {
        let square = self.multiply(z, z)?;
        let ratio = if is_hyperbolic { square } else { square.negated() };
        self.multiply(z, &self.series(&ratio, |_| 1, |place| 2 * place + 1)?)
    }

    pub(super) fn pi(self) -> Budgeted<Ball> {
        static STORED: LazyLock<Int> = LazyLock::new(|| STORED_PI.parse().unwrap_or_default());
        match STORED_BITS.checked_sub(self.bits) {
            Some(dropped) => Ok(Ball::above(&(&*STORED >> dropped), self.bits as isize)),
            None => self.raised(GUARD_BITS).machin(),
        }
    }

    /// Machin's formula.
    pub(super) fn machin(self) -> Budgeted<Ball> {
        let part = |below: i64| self.odd_series(&self.divide(&whole(1), &whole(below))?, false);
        self.add(&part(5)?.doubled(4), &part(239)?.doubled(2).negated())
    }

    pub(super) fn apply(self, function: Elementary, argument: &Ball) -> Budgeted<Ball> {
        let (fine, is_point) = (self.raised(GUARD_BITS), argument.radius.is_zero());
        let at = match function {
            Elementary::Exp => Precision::exp,
            Elementary::Log if argument.sign() == Some(Sign::Positive) => Precision::log,
            Elementary::Log => return Err(Reason::Incomplete),
            Elementary::Atan => Precision::atan,
            Elementary::Sin => return fine.sine(argument, 0),
            Elementary::Cos => return fine.sine(argument, 1),
        };
        let is_narrow = argument.accuracy() >= NARROW && argument.radius_bits() < -(NARROW as isize);
        if is_point || is_narrow {
            return at(fine, argument);
        }
        let [lower, upper] = argument.ends();
        self.hull(&at(fine, &lower)?, &at(fine, &upper)?)
    }

    fn exp(self, argument: &Ball) -> Budgeted<Ball> {
        let size = if argument.middle.is_zero() { 0 } else { argument.size() };
        if size > LARGEST_EXPONENT {
            return Err(Reason::Incomplete);
        }
        let halvings = (size + self.bits.isqrt() as isize / 2 + 1).max(0);
        let fine = self.raised(halvings as usize);
        let small = fine.series(&argument.clone().doubled(-halvings), |place| place, |_| 1)?;
        (0..halvings).try_fold(small, |root, _| fine.multiply(&root, &root))
    }

    fn log(self, argument: &Ball) -> Budgeted<Ball> {
        let mut doublings = argument.exponent + argument.middle.bits() as isize - 1;
        doublings += isize::from(argument.clone().doubled(-doublings).to_f64() > 1.42);
        let mantissa = argument.clone().doubled(-doublings);
        let z = self.divide(&self.add(&mantissa, &whole(-1))?, &self.add(&mantissa, &whole(1))?)?;
        let mut half = self.odd_series(&z, true)?;
        if doublings != 0 {
            let of_two = self.odd_series(&self.divide(&whole(1), &whole(3))?, true)?;
            half = self.add(&half, &of_two.scaled(&Int::from(doublings as i64)))?;
        }
        Ok(half.doubled(1))
    }

    fn atan(self, argument: &Ball) -> Budgeted<Ball> {
        let (one, near) = (whole(1), argument.to_f64());
        let (eighth_turns, rest) = match near {
            _ if argument.middle.is_negative() => return Ok(self.atan(&argument.negated())?.negated()),
            ..0.42 => return self.odd_series(argument, false),
            ..2.4 => (1, self.divide(&self.add(argument, &one.negated())?, &self.add(argument, &one)?)?),
            _ => (2, self.divide(&one.negated(), argument)?),
        };
        self.add(&self.pi()?.scaled(&Int::from(eighth_turns)).doubled(-2), &self.odd_series(&rest, false)?)
    }

    /// The sine of the argument plus some right angles.
    fn sine(self, argument: &Ball, right_angles: i64) -> Budgeted<Ball> {
        let is_wide = !argument.radius.is_zero() && argument.radius_bits() > 0;
        let size = if argument.middle.is_zero() { 0 } else { argument.size() };
        if is_wide || size > LARGEST_ANGLE {
            return Ok(whole(1).spread());
        }
        let (fine, centre) = (self.raised(size.max(0) as usize), argument.centre());
        let right_angle = fine.pi()?.doubled(-1);
        let [doubled_turns, _] = fine.divide(&centre, &right_angle)?.centre().floors(1);
        let turns = &(doubled_turns + &Int::ONE) >> 1;
        let rest = fine.add(&centre, &right_angle.scaled(&-&turns))?;
        let within_turn = &turns - &(&(&turns >> 2) << 2);
        let (quadrant, ratio) =
            ((within_turn.to_f64() as i64 + right_angles) % 4, self.multiply(&rest, &rest.negated())?);
        let value = match quadrant % 2 {
            0 => self.multiply(&rest, &self.series(&ratio, |place| 2 * place * (2 * place + 1), |_| 1)?)?,
            _ => self.series(&ratio, |place| (2 * place - 1) * 2 * place, |_| 1)?,
        };
        // The value moves no faster than the argument.
        let drift = Ball { middle: Int::ZERO, ..argument.clone() };
        self.add(&if quadrant < 2 { value } else { value.negated() }, &drift)
    }
}
