//! Numbers that stay exact as long as that is cheap, and are enclosed from then on.
//!
//! No enclosure shows that a number is zero. Inequalities mostly touch at short fractions and at multiples of pi, so
//! those are what stays exact.

use super::{Elementary, Precision};
use crate::algebra::real::{Ball, Real};
use crate::algebra::{Int, Rational, Sign};
use crate::budget::{Budgeted, Reason};

/// An exact result may be this many times as long as the precision.
const EXACT_SHARE: usize = 4;
/// Far beyond any number of interest, and far below what the sum of two exponents could overflow.
const MAX_EXPONENT: usize = 1 << 44;

#[derive(Clone, Debug)]
pub(crate) enum Estimate {
    /// The first plus the second times pi.
    Exact(Rational, Rational),
    Near(Ball),
}

impl From<Rational> for Estimate {
    fn from(value: Rational) -> Estimate {
        Estimate::Exact(value, Rational::ZERO)
    }
}

fn ratio(above: i64, below: i64) -> Rational {
    Rational::new(above.into(), below.into())
}

fn near(ball: Ball) -> Budgeted<Estimate> {
    if ball.exponent.unsigned_abs() > MAX_EXPONENT {
        Err(Reason::Incomplete)
    } else {
        Ok(Estimate::Near(ball))
    }
}

impl Estimate {
    pub(crate) const ZERO: Estimate = Estimate::Exact(Rational::ZERO, Rational::ZERO);
    pub(crate) const ONE: Estimate = Estimate::Exact(Rational::ONE, Rational::ZERO);
    pub(crate) const PI: Estimate = Estimate::Exact(Rational::ZERO, Rational::ONE);

    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        match self {
            Estimate::Exact(rational, pi) if pi.is_zero() => Some(rational),
            _ => None,
        }
    }

    /// Whether it is known to be zero.
    pub(crate) fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_zero)
    }

    pub(crate) fn negated(&self) -> Estimate {
        match self {
            Estimate::Exact(rational, pi) => Estimate::Exact(-rational, -pi),
            Estimate::Near(ball) => Estimate::Near(ball.negated()),
        }
    }

    pub(crate) fn to_f64(&self) -> f64 {
        match self {
            Estimate::Exact(rational, pi) => rational.to_f64() + pi.to_f64() * std::f64::consts::PI,
            Estimate::Near(ball) => ball.to_f64(),
        }
    }

    fn exact_bits(&self) -> usize {
        if let Estimate::Exact(rational, pi) = self { rational.bits() + pi.bits() } else { 0 }
    }

    /// The value of a function, where that is known to be exact.
    fn special(&self, function: Elementary) -> Option<Estimate> {
        let Estimate::Exact(rational, pi) = self else { return None };
        match function {
            Elementary::Exp => self.is_zero().then_some(Estimate::ONE),
            Elementary::Log => (*self.as_rational()? == Rational::ONE).then_some(Estimate::ZERO),
            Elementary::Atan => (self.as_rational()?.abs() == Rational::ONE || self.is_zero())
                .then(|| Estimate::Exact(Rational::ZERO, rational * &ratio(1, 4))),
            Elementary::Sin | Elementary::Cos => {
                let sixths =
                    Some(pi * &ratio(6, 1)).filter(|sixths| sixths.is_integer() && rational.is_zero())?;
                let within_turn = (sixths.numerator() % &Int::from(12)).to_f64() as i64;
                let place = (within_turn + if function == Elementary::Cos { 3 } else { 0 }).rem_euclid(12);
                let halves = [Some(0), Some(1), None, Some(2), None, Some(1)][place as usize % 6]?;
                Some(ratio(if place < 6 { halves } else { -halves }, 2).into())
            }
        }
    }
}

/// An operation whose result cannot be enclosed is [`Reason::Incomplete`].
impl Precision<'_> {
    pub(crate) fn ball(self, value: &Estimate) -> Budgeted<Ball> {
        match value {
            Estimate::Near(ball) => Ok(ball.clone()),
            Estimate::Exact(rational, pi) if pi.is_zero() => self.fraction(rational),
            Estimate::Exact(rational, pi) => {
                self.add(&self.fraction(rational)?, &self.multiply(&self.fraction(pi)?, &self.pi()?)?)
            }
        }
    }

    pub(crate) fn of_real(self, value: &Real) -> Budgeted<Estimate> {
        Ok(match value.as_rational() {
            Some(rational) => rational.clone().into(),
            None => Estimate::Near(Ball::above(&value.floor(self.bits, self.budget)?, self.bits as isize)),
        })
    }

    /// `None` if this precision does not tell.
    pub(crate) fn sign(self, value: &Estimate) -> Budgeted<Option<Sign>> {
        Ok(match (value.as_rational(), value) {
            (Some(rational), _) => Some(rational.sign()),
            (_, Estimate::Near(ball)) => ball.sign(),
            _ => self.ball(value)?.sign(),
        })
    }

    /// Pays for exact arithmetic on the two, and tells whether they are short enough for it.
    fn stays_exact(self, a: &Estimate, b: &Estimate) -> Budgeted<bool> {
        let bits = a.exact_bits() + b.exact_bits();
        self.budget.spend(8 + bits.min(EXACT_SHARE * self.bits) / 4)?;
        Ok(bits <= EXACT_SHARE * self.bits)
    }

    pub(crate) fn plus(self, a: &Estimate, b: &Estimate) -> Budgeted<Estimate> {
        match (a, b) {
            (zero, other) | (other, zero) if zero.is_zero() => Ok(other.clone()),
            (Estimate::Exact(p, q), Estimate::Exact(r, s)) if self.stays_exact(a, b)? => {
                Ok(Estimate::Exact(p + r, q + s))
            }
            _ => near(self.add(&self.ball(a)?, &self.ball(b)?)?),
        }
    }

    pub(crate) fn minus(self, a: &Estimate, b: &Estimate) -> Budgeted<Estimate> {
        self.plus(a, &b.negated())
    }

    pub(crate) fn times(self, a: &Estimate, b: &Estimate) -> Budgeted<Estimate> {
        match (a, b) {
            _ if a.is_zero() || b.is_zero() => Ok(Estimate::ZERO),
            (Estimate::Near(a), Estimate::Near(b)) => near(self.multiply(a, b)?),
            (one, other) | (other, one) if one.as_rational() == Some(&Rational::ONE) => Ok(other.clone()),
            (Estimate::Exact(p, q), Estimate::Exact(r, s))
                if (q.is_zero() || s.is_zero()) && self.stays_exact(a, b)? =>
            {
                Ok(Estimate::Exact(p * r, &(p * s) + &(q * r)))
            }
            _ => near(self.multiply(&self.ball(a)?, &self.ball(b)?)?),
        }
    }

    /// Holds both, and everything between them.
    pub(crate) fn between(self, a: &Estimate, b: &Estimate) -> Budgeted<Estimate> {
        if a.is_zero() && b.is_zero() {
            Ok(Estimate::ZERO)
        } else {
            near(self.hull(&self.ball(a)?, &self.ball(b)?)?)
        }
    }

    /// A power of the real root that has the sign of the base.
    pub(crate) fn power(self, base: &Estimate, above: i64, below: u32) -> Budgeted<Estimate> {
        let mut root = if below == 1 { base.clone() } else { self.root(base, below)? };
        if above < 0 {
            root = match root.as_rational().filter(|rational| !rational.is_zero()) {
                Some(rational) => rational.reciprocal().into(),
                None => near(self.divide(&Int::ONE.into(), &self.ball(&root)?)?)?,
            };
        }
        let exponent = above.unsigned_abs();
        (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(Estimate::ONE, |power, bit| {
            let square = self.times(&power, &power)?;
            if exponent >> bit & 1 == 1 { self.times(&square, &root) } else { Ok(square) }
        })
    }

    fn root(self, radicand: &Estimate, degree: u32) -> Budgeted<Estimate> {
        let size = match self.sign(radicand)? {
            Some(Sign::Zero) => return Ok(Estimate::ZERO),
            Some(Sign::Positive) => radicand.clone(),
            Some(Sign::Negative) if degree % 2 == 1 => radicand.negated(),
            _ => return Err(Reason::Incomplete),
        };
        let exact = |part: &Int| {
            let guess = || Int::from(part.to_f64().powf(f64::from(degree).recip()).round() as i64);
            let root = if degree == 2 { part.floor_sqrt() } else { (part.bits() <= 64).then(guess) };
            root.filter(|root| root.pow(degree) == *part)
        };
        let parts =
            size.as_rational().and_then(|value| exact(value.numerator()).zip(exact(value.denominator())));
        let root = match parts {
            Some((above, below)) => Rational::new(above, below).into(),
            None => self.positive_root(&self.ball(&size)?, degree)?,
        };
        Ok(if self.sign(radicand)? == Some(Sign::Negative) { root.negated() } else { root })
    }

    fn positive_root(self, radicand: &Ball, degree: u32) -> Budgeted<Estimate> {
        let of_end = |end: &Ball| {
            if degree > 2 {
                let share = self.divide(&self.apply(Elementary::Log, end)?, &Int::from(degree).into())?;
                return self.apply(Elementary::Exp, &share);
            }
            let scale = self.bits as isize - end.size() / 2;
            let [square, _] = end.floors(2 * scale);
            self.budget.spend(60 + self.bits / 4)?;
            Ok(Ball::above(&square.floor_sqrt().ok_or(Reason::Incomplete)?, scale))
        };
        let [lower, upper] = radicand.ends();
        near(self.hull(&of_end(&lower)?, &of_end(&upper)?)?)
    }

    pub(crate) fn call(self, function: Elementary, argument: &Estimate) -> Budgeted<Estimate> {
        if let Some(exact) = argument.special(function) {
            return Ok(exact);
        }
        // An exact argument may be large, and then only its bits behind the point count.
        let fine = Precision { bits: self.bits + argument.exact_bits(), ..self };
        near(self.apply(function, &fine.ball(argument)?)?)
    }

    /// The two ends times `2^scale`, rounded down, unless they are huge.
    pub(crate) fn floors(self, value: &Estimate, scale: usize) -> Budgeted<[Int; 2]> {
        if let Some(rational) = value.as_rational() {
            let floor = (rational.numerator() << scale).div_floor(rational.denominator());
            return Ok([floor.clone(), floor]);
        }
        let ball = self.ball(value)?;
        crate::algebra::check_bits(ball.size().max(0) as usize + scale)?;
        Ok(ball.floors(scale as isize))
    }
}
