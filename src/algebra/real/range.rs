//! Intervals of doubles, rounded outwards, that know whether each end is attained. That is what tells
//! a positive sum from one that may be zero. Signs at a point use the cheaper [`Interval`].

use super::interval::{Interval, TINY, sum_with_error};
use crate::algebra::{Int, Relation};
use crate::budget::bill_later;
use crate::tuning::algebra::real_range::LONG_EXPONENT;

/// An upper end. A lower end is kept as the upper end of the negated range, so all rounding is upwards.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct End {
    pub(crate) value: f64,
    pub(crate) closed: bool,
}

impl End {
    pub(crate) const INFINITE: End = End::open(f64::INFINITY);
    pub(crate) const ZERO: End = End { value: 0.0, closed: true };

    const fn open(value: f64) -> End {
        End { value, closed: false }
    }

    fn negated(self) -> End {
        End { value: -self.value, ..self }
    }

    fn max(self, other: End) -> End {
        if self < other { other } else { self }
    }

    fn min(self, other: End) -> End {
        if self < other { self } else { other }
    }

    /// `error` is the true value minus `value`, or not a number if that is unknown.
    fn rounded(value: f64, error: f64, closed: bool) -> End {
        if error == 0.0 {
            End { value, closed }
        } else {
            End::open(if error < 0.0 { value.max(f64::MIN) } else { value.next_up() })
        }
    }

    pub(crate) fn plus(self, other: End) -> End {
        let (sum, error) = sum_with_error(self.value, other.value);
        End::rounded(sum, error, self.closed && other.closed)
    }

    fn times(self, other: End) -> End {
        if self.value == 0.0 || other.value == 0.0 {
            return End { value: 0.0, closed: self == End::ZERO || other == End::ZERO };
        }
        let product = self.value * other.value;
        if product.abs() < TINY {
            return End::open(if product.is_sign_negative() { 0.0 } else { 2.0 * TINY });
        }
        End::rounded(product, self.value.mul_add(other.value, -product), self.closed && other.closed)
    }

    /// For a divisor of known sign, which an end at zero takes on.
    fn reciprocal(self, positive: bool) -> End {
        if self.value == 0.0 || self.value.is_infinite() {
            return End::open(if self.value == 0.0 && positive { f64::INFINITY } else { 0.0 });
        }
        let quotient = self.value.recip();
        let exact = quotient.abs() > TINY && self.value.mul_add(quotient, -1.0) == 0.0;
        End::rounded(quotient, if exact { 0.0 } else { f64::NAN }, self.closed)
    }

    /// Keeps the sign, as an odd power does.
    fn signed_pow(self, exponent: u32) -> End {
        if exponent > LONG_EXPONENT {
            bill_later(exponent as usize);
        }
        let size = End { value: self.value.abs(), ..self };
        (1..exponent).fold(self, |power, _| power.times(size))
    }

    /// The inverse of `signed_pow`. The library's guess is used only once it is confirmed.
    fn signed_root(self, exponent: u32) -> End {
        if exponent == 1 || self.value == 0.0 || self.value.is_infinite() {
            return self;
        }
        let guess = self.value.abs().powf(f64::from(exponent).recip()).copysign(self.value);
        let nudged = [f64::EPSILON, 1e-14, 1e-9].map(|nudge| End::open(guess + guess.abs() * nudge));
        let reaches = |root: &End| -root.negated().signed_pow(exponent).value >= self.value;
        [End { value: guess, ..self }].into_iter().chain(nudged).find(reaches).unwrap_or(End::INFINITE)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Range {
    /// The upper end of the negated range, then that of the range.
    pub(crate) ends: [End; 2],
}

impl Range {
    pub(crate) const LINE: Range = Range { ends: [End::INFINITE; 2] };
    pub(crate) const EMPTY: Range = Range { ends: [End::open(0.0); 2] };
    pub(crate) const ZERO: Range = Range { ends: [End::ZERO; 2] };

    pub(crate) fn around(number: &Int) -> Range {
        let value = number.to_f64();
        let error = if number.bits() <= 53 { 0.0 } else { f64::NAN };
        Range { ends: [-value, value].map(|end| End::rounded(end, error, true)) }
    }

    /// The smallest range with all values that stand in `relation` to zero.
    pub(crate) fn satisfying(relation: Relation) -> Range {
        let ends = match relation {
            Relation::Lt => [End::INFINITE, End::open(0.0)],
            Relation::Le => [End::INFINITE, End::ZERO],
            Relation::Eq => [End::ZERO; 2],
            Relation::Ne => [End::INFINITE; 2],
            Relation::Ge => [End::ZERO, End::INFINITE],
            Relation::Gt => [End::open(0.0), End::INFINITE],
        };
        Range { ends }
    }

    pub(crate) fn is_empty(self) -> bool {
        let [lower, upper] = [self.ends[0].negated(), self.ends[1]];
        lower.value > upper.value || (lower.value == upper.value && !(lower.closed && upper.closed))
    }

    pub(crate) fn negated(self) -> Range {
        Range { ends: [self.ends[1], self.ends[0]] }
    }

    pub(crate) fn meet(self, other: Range) -> Range {
        Range { ends: [0, 1].map(|side| self.ends[side].min(other.ends[side])) }
    }

    pub(crate) fn plus(self, other: Range) -> Range {
        Range { ends: [0, 1].map(|side| self.ends[side].plus(other.ends[side])) }
    }

    pub(crate) fn times(self, other: Range) -> Range {
        if self.ends[0].value <= 0.0 {
            return other.scaled(self);
        } else if self.ends[1].value <= 0.0 {
            return other.negated().scaled(self.negated());
        }
        let upper = |range: Range| {
            let [own, others] = [range, other].map(|range| [range.ends[0].negated(), range.ends[1]]);
            own.into_iter()
                .flat_map(|a| others.map(|b| a.times(b)))
                .fold(End::open(f64::NEG_INFINITY), End::max)
        };
        Range { ends: [upper(self.negated()), upper(self)] }
    }

    /// The product with a range that has no negative member.
    fn scaled(self, factor: Range) -> Range {
        let [least, greatest] = [factor.ends[0].negated(), factor.ends[1]];
        let scale = |end: End| if end.value > 0.0 { end.times(greatest) } else { end.times(least) };
        Range { ends: self.ends.map(scale) }
    }

    /// Holds each number whose product with some member of `divisor` lies in this range.
    pub(crate) fn over(self, mut divisor: Range) -> Range {
        if self.is_positive() || self.negated().is_positive() {
            divisor.ends.iter_mut().for_each(|end| end.closed &= end.value != 0.0);
        }
        if divisor.is_empty() {
            return divisor;
        }
        divisor.reciprocal().map_or(Range::LINE, |inverse| self.times(inverse))
    }

    /// The range with its ends. It must not be empty.
    pub(crate) fn closure(self) -> Interval {
        Interval::new(-self.ends[0].value, self.ends[1].value)
    }

    fn is_positive(self) -> bool {
        self.ends[0] < End::ZERO
    }

    /// `None` if the range contains zero.
    pub(crate) fn reciprocal(self) -> Option<Range> {
        if self.negated().is_positive() {
            return self.negated().reciprocal().map(Range::negated);
        }
        let ends = [self.ends[1].negated().reciprocal(false), self.ends[0].negated().reciprocal(true)];
        self.is_positive().then_some(Range { ends })
    }

    pub(crate) fn pow(self, exponent: u32) -> Range {
        let ends = match self.ends {
            ends if exponent % 2 == 1 => ends,
            [low, high] => [low.min(high).min(End::ZERO), low.max(high)],
        };
        Range { ends: ends.map(|end| end.signed_pow(exponent)) }
    }

    /// A range with all members of `within` whose power lies in this one, which must hold some power.
    pub(crate) fn root(self, exponent: u32, within: Range) -> Range {
        let roots = Range { ends: self.ends.map(|end| end.signed_root(exponent)) };
        if exponent % 2 == 1 {
            return roots.meet(within);
        }
        let sizes = roots.meet(Range::satisfying(Relation::Ge));
        match [sizes.negated().meet(within), sizes.meet(within)] {
            [below, above] if below.is_empty() => above,
            [below, above] if above.is_empty() => below,
            [below, above] => Range { ends: [below.ends[0], above.ends[1]] },
        }
    }
}

impl From<Interval> for Range {
    fn from(interval: Interval) -> Range {
        Range {
            ends: [-interval.lower, interval.upper].map(|value| End { value, closed: value.is_finite() }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Rational;

    fn contains(range: Range, value: &Rational) -> bool {
        [-value, value.clone()].iter().zip(range.ends).all(|(value, end)| {
            match Rational::from_f64(end.value) {
                Some(limit) => *value < limit || (end.closed && *value == limit),
                None => end.value == f64::INFINITY,
            }
        })
    }

    /// A range, and a member that is often one of its ends.
    fn random_range(rng: &mut fastrand::Rng) -> (Range, Rational) {
        let scale = [1.0, 1.0, 1.0, 0.1, 1e-200, 1e200][rng.usize(..6)];
        let member = f64::from(rng.i32(-3..=3)) * scale;
        let mut end = |at: f64| match rng.usize(..4) {
            0 => End::INFINITE,
            1 => End { value: at, closed: true },
            _ => End { value: at + f64::from(rng.i32(1..3)) * scale, closed: rng.bool() },
        };
        (Range { ends: [end(-member), end(member)] }, Rational::from_f64(member).unwrap())
    }

    #[test]
    fn every_operation_encloses_the_exact_result() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let ((a, x), (b, y), exponent) = (random_range(&mut rng), random_range(&mut rng), rng.u32(1..5));
            assert!(contains(a.plus(b), &(&x + &y)), "{a:?} + {b:?}");
            assert!(contains(a.times(b), &(&x * &y)), "{a:?} * {b:?}");
            assert!(contains(a.pow(exponent), &x.pow(exponent)), "{a:?} ^ {exponent}");
            assert!(contains(a.pow(exponent).root(exponent, a), &x), "root {exponent} of {a:?}");
            assert!(contains(a.times(b).over(b), &x), "{a:?} * {b:?} / {b:?}");
            assert!(a.reciprocal().is_none_or(|range| contains(range, &x.reciprocal())), "1 / {a:?}");
        }
    }
}
